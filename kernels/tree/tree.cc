#include "kernels/tree/tree.h"

#include <bit>

namespace nqueens::tree {
namespace {

void AddCover(const Tree& tree, const Path& path, const Span& span, std::vector<Path>& subtrees) {
  const Overlap overlap = OverlapOf(path, span);
  if (overlap == Overlap::kNone) return;
  if (overlap == Overlap::kAll || (span.begin <= path && tree.IsSolution(path))) {
    subtrees.push_back(path);
    return;
  }
  for (const Path& child : tree.Children(path)) AddCover(tree, child, span, subtrees);
}

}  // namespace

std::vector<Path> Tree::Children(const Path& path) const {
  const std::vector<Step> branches = Branches(path);
  std::vector<Path> children(branches.size(), path);
  for (size_t i = 0; i < branches.size(); ++i) {
    for (size_t byte = step_bytes(); byte-- > 0;) {
      children[i].push_back(static_cast<char>(branches[i] >> (8 * byte)));
    }
  }
  return children;
}

std::vector<Step> Tree::StepsOf(const Path& path) const {
  const size_t bytes = step_bytes();
  std::vector<Step> steps(path.size() / bytes);
  for (size_t i = 0; i < path.size(); ++i) {
    steps[i / bytes] = steps[i / bytes] << 8 | static_cast<uint8_t>(path[i]);
  }
  return steps;
}

std::vector<Path> Tree::Cover(const Spans& spans) const {
  std::vector<Path> subtrees;
  for (const Span& span : spans) AddCover(*this, "", span, subtrees);
  return subtrees;
}

Span SpanOf(const Path& subtree) {
  if (subtree.empty()) return {"", "\xFF"};
  Key end = subtree.substr(0, subtree.find_last_not_of('\xFF') + 1);
  end.back() = static_cast<char>(static_cast<uint8_t>(end.back()) + 1);
  return {subtree, end};
}

Overlap OverlapOf(const Path& subtree, const Span& span) {
  const Span own = SpanOf(subtree);
  if (own.end <= span.begin || span.end <= own.begin) return Overlap::kNone;
  return span.begin <= own.begin && own.end <= span.end ? Overlap::kAll : Overlap::kSome;
}

std::vector<Step> StepsIn(uint64_t set) {
  std::vector<Step> steps;
  steps.reserve(std::popcount(set));
  for (; set != 0; set &= set - 1) steps.push_back(std::countr_zero(set));
  return steps;
}

int RandomMember(uint64_t set, Random& random) {
  for (auto skipped = random() % std::popcount(set); skipped > 0; --skipped) set &= set - 1;
  return std::countr_zero(set);
}

}  // namespace nqueens::tree
