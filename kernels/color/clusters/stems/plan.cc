#include "kernels/color/clusters/stems/plan.h"

#include <algorithm>
#include <cmath>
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
    const Key key = {lines.n,       lines.parity, family.fixed, family.open,
                     family.queens, lanes,        lines.growth};
    std::unique_lock lock(mutex_);
    if (const auto found = values_.find(key); found != values_.end()) return found->second;
    lock.unlock();
    auto value = std::make_shared<const Value>(make());
    lock.lock();
    if (values_.size() == kMostPlansKept) values_.clear();
    return values_[key] = std::move(value);
  }

 private:
  using Key = std::tuple<int, int, HalfSet, HalfSet, int, int, double>;

  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Value>> values_;
};

// Of the open class's `row`-th queen. The closed class has as many as the open one, give or take
// one.
double GrowthAt(int n, int open_queens, int row) {
  const int free_columns = std::max(1, n / 2 - row + 1);
  return free_columns * std::exp(-kAttackRate * (open_queens + row - 1) / std::max(1, n));
}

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
  lines.growth = GrowthAt(lines.n, family.queens, family.queens - 2);
  HalfFamily crown = family;
  Plan plan = {TakeTrunk(lines, 2, crown)};
  plan.stems =
      covers.Find(lines, crown, lanes, [&] { return FindCover(lines, crown.Members(), lanes); });
  return plan;
}

Plan PlanToList(RowLines lines, const HalfFamily& family) {
  static auto& tries = *new SharedCache<std::vector<Path>>;
  lines.growth = GrowthAt(lines.n, family.queens, family.queens - 1);
  HalfFamily crown = family;
  Plan plan = {TakeTrunk(lines, 0, crown)};
  plan.paths = tries.Find(lines, crown, 0, [&] { return Arrange(lines, crown.Members()).paths; });
  return plan;
}

}  // namespace nqueens::color::stems
