#pragma once

#include "kernels/device.h"
#include "nqueens/v1/work_service.pb.h"
#include "proto/convert.h"

namespace nqueens {

// Tells a coordinator what the device can count.
inline void OfferKernels(const Device& device, v1::LeaseRequest& request) {
  for (const KernelEntry& kernel : device.kernels) {
    v1::KernelOffer offer;
    offer.set_name(kernel.name);
    offer.set_method(ToMessage(kernel.method));
    offer.set_largest_n(kernel.largest_n);
    offer.set_chosen(kernel.is_chosen);
    offer.set_families(true);
    offer.set_constrained_color(kernel.heeds_obstacles);
    if (kernel.Counts(Cut::kFamilies)) *request.add_kernels() = offer;
    if (kernel.Counts(Cut::kClusters)) *request.add_cluster_kernels() = offer;
    if (kernel.Takes({.row_set = 0})) *request.add_excerpt_kernels() = offer;
  }
}

}  // namespace nqueens
