// Compiled twice: by nvcc for GPUs, and as part of emulated_programs.cc for the emulator.
#include "kernels/color/families/gpu/dot_program.h"
#include "kernels/color/families/gpu/join_program.h"
#include "kernels/color/families/gpu/tally_program.h"
#include "kernels/color/stems/gpu/dot_program.h"
#include "kernels/color/stems/gpu/grow_program.h"
#include "kernels/color/stems/gpu/pairs_program.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/search/gpu/program.h"
#include "kernels/stack/gpu/freeze_program.h"
#include "kernels/stack/gpu/rows_program.h"
#include "kernels/stack/gpu/sift_program.h"

namespace nqueens::NQUEENS_SIMT_TARGET {

const Programs& AllPrograms() {
  namespace colors = color::gpu;
  namespace stems = color::stems::gpu;
  namespace sweeps = search::gpu;
  namespace stacks = stack::gpu;
  static const Programs programs = {
      simt::ProgramOf<stems::LevelArguments, stems::Grow>(stems::kGrowProgram),
      simt::ProgramOf<stems::LevelArguments, stems::CountPairs, stems::PairsRegisters>(
          stems::kPairsProgram),
      simt::ProgramOf<stems::LevelArguments, stems::AddSizes>(stems::kSizesProgram),
      simt::ProgramOf<stems::DotArguments, stems::Dot>(stems::kDotProgram),
      simt::ProgramOf<colors::FillArguments, colors::Tally>(colors::kTallyProgram),
      simt::ProgramOf<colors::FillArguments, colors::Join>(colors::kJoinProgram),
      simt::ProgramOf<colors::DotArguments, colors::Dot>(colors::kDotProgram),
      simt::ProgramOf<sweeps::Arguments, sweeps::Search<sweeps::LightRules>>(sweeps::kLightProgram),
      simt::ProgramOf<sweeps::Arguments, sweeps::Search<sweeps::FullRules>>(sweeps::kFullProgram),
      simt::ProgramOf<stacks::Arguments, stacks::Freeze>(stacks::kFreezeProgram),
      simt::ProgramOf<stacks::Arguments, stacks::MakeRows>(stacks::kRowsProgram),
      simt::ProgramOf<stacks::Arguments, stacks::Sift>(stacks::kSiftProgram)};
  return programs;
}

}  // namespace nqueens::NQUEENS_SIMT_TARGET
