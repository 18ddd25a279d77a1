// Prints the first card's figures, as `project` takes them.
#include <cstdio>

int main() {
  const auto get = [](cudaDeviceAttr attribute) {
    int value = 0;
    cudaDeviceGetAttribute(&value, attribute, 0);
    return static_cast<double>(value);
  };
  // Clocks are in kilohertz, and memory moves twice a cycle.
  std::printf("%g %g %g %g %g %g %g\n",
              10 * get(cudaDevAttrComputeCapabilityMajor) + get(cudaDevAttrComputeCapabilityMinor),
              get(cudaDevAttrMultiProcessorCount), get(cudaDevAttrClockRate) / 1e6,
              2 * get(cudaDevAttrMemoryClockRate) * get(cudaDevAttrGlobalMemoryBusWidth) / 8e6,
              get(cudaDevAttrL2CacheSize) / (1 << 20),
              get(cudaDevAttrMaxThreadsPerMultiProcessor) / 32,
              get(cudaDevAttrMaxSharedMemoryPerMultiprocessor) / 1024);
  return cudaGetLastError() == cudaSuccess ? 0 : 1;
}
