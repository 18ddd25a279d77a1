// The device programs, for the emulator.
#include "kernels/runtime/gpu_programs.cu"
