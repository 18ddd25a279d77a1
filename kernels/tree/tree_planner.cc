#include "kernels/tree/tree_planner.h"

#include <algorithm>
#include <functional>
#include <thread>

#include "kernels/tree/ladder.h"

namespace nqueens::tree {
namespace {

constexpr size_t kMaxKeyBytes = 80;
constexpr Weight kLightestPoolState = 0.02;
constexpr Weight kLightestCut = 1e-4;

class TreePlanner final : public Planner {
 public:
  TreePlanner(std::shared_ptr<const Tree> tree, std::string_view suited_kernel)
      : tree_(std::move(tree)), suited_kernel_(suited_kernel) {
    const size_t budget = tree_->probe_budget();
    const double states = MeanProbe(*tree_, "", budget / 16) / kLightestPoolState;
    const Ladder ladder = {
        .target =
            static_cast<size_t>(std::clamp<double>(states, 1, static_cast<double>(budget) / 4)),
        .stops_when_shrinking = false,
        .threads = std::clamp<int>(static_cast<int>(std::thread::hardware_concurrency()), 1, 8)};
    const std::vector<Path> pool = Climb(*tree_, {""}, ladder);
    for (const Path& path : pool) {
      const size_t probes = std::clamp<size_t>(budget / pool.size(), 1, budget / 16);
      pool_.push_back({path, MeanProbe(*tree_, path, probes)});
    }
  }

  Span Whole() const override { return SpanOf(""); }

  bool Accepts(const Key& key) const override {
    return key.size() <= kMaxKeyBytes && key <= Whole().end;
  }

  // The subtrees of the first level that has enough, or else of the widest.
  void VisitPieces(int64_t shards, const PieceVisitor& visit) const override {
    // Shards are stored, so these numbers are part of the format.
    constexpr size_t kPiecesPerShard = 128;
    constexpr size_t kMostPieces = 1 << 18;
    const size_t enough = std::min<size_t>(kPiecesPerShard * shards, kMostPieces);
    std::vector<Path> level = {""};
    while (level.size() < enough) {
      std::vector<Path> next;
      for (const Path& path : level) {
        std::vector<Path> children =
            tree_->IsSolution(path) ? std::vector<Path>() : tree_->Children(path);
        if (children.empty()) children.push_back(path);
        next.insert(next.end(), children.begin(), children.end());
      }
      if (next == level) break;
      level = std::move(next);
    }
    for (const Path& path : level) visit(path, 0);
  }

  Weight Weigh(const Span& span) const override {
    Weight sum = 0;
    for (const Piece& piece : PiecesOf(span)) sum += piece.weight;
    return sum;
  }

  std::optional<Key> Cut(const Span& span, Weight front) const override {
    const Weight tolerance = std::max(kLightestCut, front / 4);
    std::vector<Piece> pieces = PiecesOf(span);
    std::reverse(pieces.begin(), pieces.end());
    Weight before = 0;
    for (bool has_front = false; !pieces.empty();) {
      const Piece piece = std::move(pieces.back());
      pieces.pop_back();
      const bool straddles = before + piece.weight > front;
      if (straddles && piece.weight > tolerance) {
        const std::vector<Piece> parts = Divide(piece);
        pieces.insert(pieces.end(), parts.rbegin(), parts.rend());
        if (!parts.empty()) continue;
      }
      if (straddles && has_front) return piece.path;
      before += piece.weight;
      has_front = true;
    }
    return std::nullopt;
  }

  double MostSolutions(const Span& span) const override {
    double most = 0;
    for (const Path& path : tree_->Cover({span})) most += tree_->MostSolutions(path.size());
    return most;
  }

  Spans Narrow(const Spans& work, Section section) const override {
    const std::optional<Path> path = tree_->PathOf(section);
    return path ? Subtract(work, Subtract(work, {SpanOf(*path)})) : work;
  }

  std::string_view SuitedKernel() const override { return suited_kernel_; }

 private:
  struct Piece {
    Path path;
    Weight weight;
  };

  std::vector<Piece> Divide(const Piece& piece) const {
    const std::vector<Path> children = tree_->Children(piece.path);
    std::vector<Piece> parts;
    parts.reserve(children.size());
    for (const Path& child : children) {
      parts.push_back({child, piece.weight / static_cast<double>(children.size())});
    }
    return parts;
  }

  void AddPieces(const Piece& piece, const Span& span, std::vector<Piece>& pieces) const {
    const Overlap overlap = OverlapOf(piece.path, span);
    if (overlap == Overlap::kAll) pieces.push_back(piece);
    if (overlap != Overlap::kSome) return;
    for (const Piece& part : Divide(piece)) AddPieces(part, span, pieces);
  }

  // The whole subtrees within a span, in order.
  std::vector<Piece> PiecesOf(const Span& span) const {
    auto next = std::partition_point(pool_.begin(), pool_.end(), [&](const Piece& piece) {
      return SpanOf(piece.path).end <= span.begin;
    });
    std::vector<Piece> pieces;
    for (; next != pool_.end() && next->path < span.end; ++next) AddPieces(*next, span, pieces);
    return pieces;
  }

  std::shared_ptr<const Tree> tree_;
  std::string suited_kernel_;
  std::vector<Piece> pool_;
};

}  // namespace

Weight MeanProbe(const Tree& tree, const Path& path, size_t probes) {
  Random random(std::hash<Path>()(path));
  Weight sum = 0;
  for (size_t i = 0; i < probes; ++i) sum += tree.Probe(path, random);
  return sum / static_cast<double>(probes);
}

std::unique_ptr<Planner> MakeTreePlanner(std::shared_ptr<const Tree> tree,
                                         std::string_view suited_kernel) {
  return std::make_unique<TreePlanner>(std::move(tree), suited_kernel);
}

}  // namespace nqueens::tree
