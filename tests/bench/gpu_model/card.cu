// Prints the first card's figures, as `project` takes them.
#include <cstdio>

int main() {
  const auto get = [](cudaDeviceAttr attribute) {
    int value = 0;
    cudaDeviceGetAttribute(&value, attribute, 0);
    return static_cast<double>(value);
  };
  // Clocks are in kilohertz, and memory moves twice a cycle.
  std::printf("%g %g %g %g\n", get(cudaDevAttrMultiProcessorCount), get(cudaDevAttrClockRate) / 1e6,
              2 * get(cudaDevAttrMemoryClockRate) * get(cudaDevAttrGlobalMemoryBusWidth) / 8e6,
              get(cudaDevAttrL2CacheSize) / (1 << 20));
  return cudaGetLastError() == cudaSuccess ? 0 : 1;
}
