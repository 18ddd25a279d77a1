// The tensor cores' one-bit product of 16 by 8 squares over 256 placements, for `tensor-cores`.
#include <cstdint>

__global__ void Multiply(const uint32_t* slices, uint32_t* counts) {
  const uint32_t* const own = slices + 6 * threadIdx.x;
  uint32_t sums[4] = {};
  asm("mma.sync.aligned.m16n8k256.row.col.s32.b1.b1.s32.and.popc "
      "{%0, %1, %2, %3}, {%4, %5, %6, %7}, {%8, %9}, {%0, %1, %2, %3};"
      : "+r"(sums[0]), "+r"(sums[1]), "+r"(sums[2]), "+r"(sums[3])
      : "r"(own[0]), "r"(own[1]), "r"(own[2]), "r"(own[3]), "r"(own[4]), "r"(own[5]));
  for (int i = 0; i < 4; ++i) counts[4 * threadIdx.x + i] = sums[i];
}
