#include "tests/support/cuda_stand_in/card.h"

#include <algorithm>
#include <iostream>

#include "kernels/runtime/gpu_programs.h"
#include "kernels/simt/emulator/emulator.h"
#include "tests/support/ptx/ptx_gpu.h"

namespace nqueens::stand_in {

Card::Card(const std::string& kind) : kind_(kind.substr(0, kind.find('='))) {
  if (kind_ == "ptx") {
    device_ = ptx::PtxGpu::Load(ptx::BuiltText(kind.substr(kind_.size() + 1))).value();
  } else {
    device_ = std::make_unique<simt::EmulatedGpu>(emulated::AllPrograms(), 0);
  }
  const size_t number = std::strtoull(kind.c_str() + kind.find('=') + 1, nullptr, 10);
  if (kind_ == "memory") bytes_left_ = number;
  if (kind_ == "refuse") allocations_left_ = number;
  if (kind_ == "fault" || (kind_ == "glitch" && std::getenv("NQUEENS_RESTARTS") == nullptr))
    launches_left_ = number;
}

cudaError_t Card::Enter() {
  const std::lock_guard lock(mutex_);
  return kind_ == "busy" ? cudaErrorDevicesUnavailable : sticky_.load();
}

cudaError_t Card::Allocate(void** memory, size_t bytes) {
  const std::lock_guard lock(mutex_);
  if (bytes > bytes_left_ || --allocations_left_ == 0) return cudaErrorMemoryAllocation;
  bytes_left_ -= bytes;
  *memory = *device_->Allocate(bytes);
  allocations_[static_cast<char*>(*memory)] = bytes;
  return cudaSuccess;
}

cudaError_t Card::Free(void* memory) {
  const std::lock_guard lock(mutex_);
  for (auto& [thread, stream] : streams_) Drain(stream);
  const auto allocation = allocations_.extract(static_cast<char*>(memory));
  if (allocation.empty()) return cudaErrorInvalidValue;
  bytes_left_ += allocation.mapped();
  device_->Free(memory);
  return sticky_;
}

cudaError_t Card::Copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
  const std::lock_guard lock(mutex_);
  if (Holds(to, bytes) != (kind == cudaMemcpyHostToDevice) ||
      Holds(from, bytes) != (kind == cudaMemcpyDeviceToHost)) {
    return cudaErrorInvalidValue;
  }
  Stream& stream = streams_[std::this_thread::get_id()];
  if (kind == cudaMemcpyDeviceToHost) {
    stream.emplace_back([=, this] { device_->Download(to, from, bytes).IgnoreError(); });
  } else {
    // Pageable memory is staged at once.
    stream.emplace_back([=, this, staged = std::string(static_cast<const char*>(from), bytes)] {
      device_->Upload(to, staged.data(), bytes).IgnoreError();
    });
  }
  return cudaSuccess;
}

cudaError_t Card::Set(void* memory, int value, size_t bytes) {
  const std::lock_guard lock(mutex_);
  if (value != 0 || !Holds(memory, bytes)) return cudaErrorInvalidValue;
  streams_[std::this_thread::get_id()].emplace_back(
      [=, this] { device_->Zero(memory, bytes).IgnoreError(); });
  return cudaSuccess;
}

cudaError_t Card::AllowShared(const void* function, size_t bytes) {
  const std::lock_guard lock(mutex_);
  if (kind_ == "unknown") return cudaErrorNoKernelImageForDevice;
  if (bytes > kMostSharedBytes) return cudaErrorInvalidValue;
  allowed_shared_[function] = bytes;
  return cudaSuccess;
}

cudaError_t Card::Launch(const void* function, simt::Shape shape, const void* arguments) {
  const std::lock_guard lock(mutex_);
  const auto program =
      std::ranges::find(on_cuda::AllPrograms(), function, &simt::Program::compiled);
  if (program == on_cuda::AllPrograms().end()) return cudaErrorInvalidDeviceFunction;
  if (shape.blocks == 0 || shape.blocks > INT32_MAX) return cudaErrorInvalidConfiguration;
  if (ResidentBlocks(static_cast<int>(shape.block_size), 0) == 0)
    return cudaErrorLaunchOutOfResources;
  if (sizeof(uint32_t) * shape.shared_words >
      allowed_shared_.try_emplace(function, kDefaultSharedBytes).first->second) {
    return cudaErrorInvalidValue;
  }
  const char* const bytes = static_cast<const char*>(arguments);
  streams_[std::this_thread::get_id()].emplace_back(
      [this, program, shape, copy = std::vector(bytes, bytes + program->argument_bytes)] {
        const absl::Status status = device_->Launch(program->name, shape, copy.data(), {});
        if (!status.ok()) std::cerr << status << '\n';
        if (!status.ok() || --launches_left_ == 0) sticky_ = cudaErrorIllegalAddress;
      });
  return cudaSuccess;
}

cudaError_t Card::Synchronize() {
  const std::lock_guard lock(mutex_);
  ++waits;
  Drain(streams_[std::this_thread::get_id()]);
  return sticky_;
}

int Card::ResidentBlocks(int block_size, size_t shared_bytes) {
  return std::min(64 / block_size, static_cast<int>(kMostSharedBytes / (shared_bytes + 1)));
}

bool Card::Holds(const void* memory, size_t bytes) const {
  const char* const first = static_cast<const char*>(memory);
  const auto after = allocations_.upper_bound(first);
  return after != allocations_.begin() &&
         first + bytes <= std::prev(after)->first + std::prev(after)->second;
}

void Card::Drain(Stream& stream) {
  for (const std::function<void()>& call : std::exchange(stream, {})) {
    if (sticky_ == cudaSuccess) call();
  }
}

}  // namespace nqueens::stand_in
