#include "kernels/runtime/host.h"

#include "gtest/gtest.h"
#include "tests/support/temp_folder.h"

namespace nqueens {
namespace {

TEST(Host, HonorsTheLimitsOfAParentCgroup) {
  const TempFolder root;
  root.Write("proc/self/cgroup", "0::/job/step\n");
  root.Write("sys/fs/cgroup/job/cpu.max", "50000 100000\n");
  root.Write("sys/fs/cgroup/job/memory.max", "1048576\n");
  root.Write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  root.Write("sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_EQ(AllowedCpus(root.path()), 1);
  EXPECT_EQ(AllowedMemoryBytes(root.path()), 1048576U);
}

TEST(Host, StaysBelowTheLimitAtWhichItWouldBeThrottled) {
  const TempFolder root;
  root.Write("proc/self/cgroup", "0::/job\n");
  root.Write("sys/fs/cgroup/job/memory.max", "max\n");
  root.Write("sys/fs/cgroup/job/memory.high", "2097152\n");
  EXPECT_EQ(AllowedMemoryBytes(root.path()), 2097152U);
}

TEST(Host, HonorsVersionOneCgroups) {
  const TempFolder root;
  root.Write("proc/self/cgroup", "5:cpu,cpuacct:/job\n4:memory:/job\n");
  root.Write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "100000\n");
  root.Write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n");
  root.Write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4096\n");
  EXPECT_EQ(AllowedCpus(root.path()), 1);
  EXPECT_EQ(AllowedMemoryBytes(root.path()), 4096U);
}

}  // namespace
}  // namespace nqueens
