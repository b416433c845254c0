#pragma once

#include "render/figure/plots.hpp"
#include "runtime/sweep/sweep.hpp"

namespace fmodc::api {

// The figure of a family of runs. It solves them at times of its own, so that a coarse table does not make
// its curves angular.
render::Figure draw_trajectories(const fmodc::Model& model, const Design& design,
                                 fmodc::SimulateOptions options, std::size_t threads,
                                 const render::FigureChoice& choice);

}  // namespace fmodc::api
