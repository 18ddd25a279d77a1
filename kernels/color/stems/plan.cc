#include "kernels/color/stems/plan.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>

namespace nqueens::color::stems {
namespace {

template <typename Value>
class SharedCache {
 public:
  // Threads that miss together each make the value, so that none waits for another.
  template <typename Make>
  std::shared_ptr<const Value> Find(RowLines lines, const HalfFamily& family, int lanes,
                                    const Make& make) {
    const Key key = {lines.n, lines.parity, family.fixed, family.open, family.queens, lanes};
    std::unique_lock lock(mutex_);
    if (const auto found = values_.find(key); found != values_.end()) return found->second;
    lock.unlock();
    auto value = std::make_shared<const Value>(make());
    lock.lock();
    if (values_.size() == kMostPlansKept) values_.clear();
    return values_[key] = std::move(value);
  }

 private:
  using Key = std::tuple<int, int, HalfSet, HalfSet, int, int>;

  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Value>> values_;
};

// Takes the trunk off a family, but leaves each member at least `least` rows, if it has so many.
std::vector<int> TakeTrunk(RowLines lines, int least, HalfFamily& family) {
  std::vector<int> trunk = lines.CenterOut(family.fixed);
  trunk.resize(std::clamp<int>(family.queens - least, 0, SizeOf(family.fixed)));
  for (const int row : trunk) family.fixed ^= HalfSet{1} << row;
  family.queens -= static_cast<int>(trunk.size());
  return trunk;
}

}  // namespace

Plan PlanToCount(RowLines lines, const HalfFamily& family, int lanes) {
  static auto& covers = *new SharedCache<std::vector<Stem>>;
  HalfFamily crown = family;
  Plan plan = {TakeTrunk(lines, 2, crown)};
  plan.stems =
      covers.Find(lines, crown, lanes, [&] { return FindCover(lines, crown.Members(), lanes); });
  return plan;
}

Plan PlanToList(RowLines lines, const HalfFamily& family) {
  static auto& tries = *new SharedCache<std::vector<Path>>;
  HalfFamily crown = family;
  Plan plan = {TakeTrunk(lines, 0, crown)};
  plan.paths = tries.Find(lines, crown, 0, [&] { return Arrange(lines, crown.Members()).paths; });
  return plan;
}

}  // namespace nqueens::color::stems
