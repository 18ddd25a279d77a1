// The device programs, for the emulator.
#include "kernels/programs.cu"
