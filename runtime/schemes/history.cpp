#include "runtime/schemes/history.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "base/invariant.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

// Modes with λT below 2^-19 are lumped together.
constexpr int kSlowestLevel = -38;
// A mode with λh above 2^10.5 has decayed by exp(-32) at the first stage.
constexpr int kFastestLevel = 21;
// The modes miss the integral of a steady drive over the last step by about this share, which ripples with
// log t.
constexpr double kKernelRipple = 2e-14;
// Storage and tables reach this far past the need, so that they seldom grow as the steps shorten.
constexpr std::size_t kSpareModes = 4 * kLanes;
constexpr int kSpareLevels = 48;
// Sums are split so that their additions need not wait for each other.
constexpr std::size_t kHalf = kLanes / 2;
constexpr std::size_t kPartialSums = 4;

// Moves `count` modes, a multiple of the vector length, over one step.
[[gnu::always_inline]] inline void feed_modes(const ModeWeights& table, std::size_t row,
                                              const double* weights, const Lanes& drive, double* modes,
                                              std::size_t count) {
  for (std::size_t m = 0; m < count; m += kLanes) {
    const auto stage = [&](std::size_t i) { return table.intake(i, row + m); };
    Lanes early = drive[0] * Lanes::load(stage(0));
    Lanes late = drive[kHalf] * Lanes::load(stage(kHalf));
    for (std::size_t i = 1; i < kHalf; ++i) {
      early += drive[i] * Lanes::load(stage(i));
      late += drive[kHalf + i] * Lanes::load(stage(kHalf + i));
    }
    const Lanes z = Lanes::load(modes + m);
    (z + (Lanes::load(table.loss(row + m)) * z + Lanes::load(weights + m) * (early + late))).store(modes + m);
  }
}

}  // namespace

void History::reset(const Problem& problem) {
  slowest_level_ = kSlowestLevel - grid_level(problem.end - problem.start);
  elapsed_ = length_ = last_length_ = 0;
  current_ = live_ = 0;
  kernels_.clear();
  memories_.clear();
  for (std::size_t i = 0; i < problem.operators.size(); ++i) {
    const Operator& op = problem.operators[i];
    const auto kernel =
        static_cast<std::size_t>(std::ranges::find(kernels_, op.k, &Kernel::k) - kernels_.begin());
    if (kernel == kernels_.size()) add_kernel(op.k);
    memories_.push_back({kernel, op.b, problem.slope[i], problem.initial[i], 0});
  }
  compartments_ = memories_.size();
  for (std::size_t kernel = 0; kernel < kernels_.size(); ++kernel) {
    if (kernels_[kernel].k > 1) memories_.push_back({kernel, 1, 0, 0, 1});
  }
  any_modes_ = std::ranges::any_of(memories_, [&](const Memory& memory) { return has_modes(memory); });
  last_drive_.resize(memories_.size());
  modes_.resize(capacity_ * memories_.size());
}

void History::add_kernel(double k) {
  FMODC_INVARIANT(k > 0 && k < 2, "the kernel is built for orders between 0 and 2");
  using std::numbers::ln2, std::numbers::pi;
  Kernel& kernel = kernels_.emplace_back(Kernel{k, k > 1 ? k - 1 : k, 1, {}});
  if (k == 1) return;
  if (k > 1) plain_integral_ = radau::integration_matrix(1);
  // The endless tail of slow modes is two geometric series. Mode 0 and the steady mode take over its first
  // two moments, which keeps the limit k -> 1 continuous.
  const double rest = 1 - kernel.order;
  const double first = std::sin(pi * std::min(kernel.order, rest)) / pi * (ln2 / 2) *
                       std::pow(grid_value(slowest_level_), rest);
  const double tail = first / -std::expm1(-rest * ln2 / 2);
  const double lumped = first / -std::expm1(-(1 + rest) * ln2 / 2);
  kernel.steady = tail - lumped;
  kernel.weights.reserve(capacity_);
  kernel.weights = {lumped, first * std::exp2(rest / 2)};
}

void History::make_room(std::size_t modes) {
  for (Kernel& kernel : kernels_) {
    if (kernel.order == 1 || kernel.weights.size() >= modes) continue;
    const double ratio = std::exp2((1 - kernel.order) / 2);
    while (kernel.weights.size() < modes) kernel.weights.push_back(kernel.weights.back() * ratio);
  }
  if (modes <= capacity_) return;
  const std::size_t capacity = modes + kSpareModes;
  std::vector<double> wider(capacity * memories_.size());
  for (std::size_t i = 0; i < memories_.size(); ++i)
    std::copy_n(modes_.data() + i * capacity_, current_, &wider[i * capacity]);
  modes_ = std::move(wider);
  capacity_ = capacity;
}

// A mode that was too fast to keep has forgotten all but the last step, so that step's polynomial restores
// it.
void History::restore_fast_modes(std::size_t modes) {
  const std::size_t count = modes - current_;
  if (last_length_ > 0)
    restoring_.build(grid_value(slowest_level_ + static_cast<int>(current_)) * last_length_, count);
  vectorized([&] {
    for (std::size_t i = 0; i < memories_.size(); ++i) {
      double* const first = &modes_[i * capacity_ + current_];
      std::fill_n(first, count, 0.0);
      if (last_length_ == 0 || !has_modes(memories_[i])) continue;
      feed_modes(restoring_, 0, &kernels_[memories_[i].kernel].weights[current_], last_drive_[i], first,
                 count);
    }
  });
  current_ = modes;
}

void History::set_step(double length) {
  if (std::exchange(length_, length) == length || !any_modes_) return;
  const int level = grid_level(length);
  const int slowest = slowest_level_ + level;
  live_ = (static_cast<std::size_t>(kFastestLevel - slowest) + kLanes) / kLanes * kLanes;
  make_room(live_);
  if (live_ > current_) restore_fast_modes(live_);
  if (grid_value(level) != length) {
    off_grid_.build(grid_value(slowest_level_) * length, live_);
    weights_ = &off_grid_;
    first_row_ = 0;
    return;
  }
  if (on_grid_.rows() == 0 || slowest < lowest_grid_level_) {
    lowest_grid_level_ = (slowest - kSpareLevels) & ~1;  // Even, so that a row is the same in every table.
    on_grid_.build(grid_value(lowest_grid_level_),
                   static_cast<std::size_t>(kFastestLevel - lowest_grid_level_) + kLanes);
  }
  weights_ = &on_grid_;
  first_row_ = static_cast<std::size_t>(slowest - lowest_grid_level_);
}

[[gnu::always_inline]] inline Lanes History::sum_modes(std::size_t memory) const {
  std::array<Lanes, kPartialSums> sums{};
  if (has_modes(memories_[memory])) {
    const Lanes* const decay = weights_->decay(first_row_);
    const double* const z = &modes_[memory * capacity_];
    for (std::size_t m = 0; m < live_; m += sums.size()) {
      for (std::size_t part = 0; part < sums.size(); ++part) sums[part] += z[m + part] * decay[m + part];
    }
  }
  return memories_[memory].steady + ((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

void History::recall(std::span<Lanes> past) const {
  FMODC_INVARIANT(
      !any_modes_ || (live_ <= current_ && current_ <= capacity_ && first_row_ + live_ <= weights_->rows()),
      "every live mode is up to date, and has its row of weights");
  vectorized([&] {
    for (std::size_t i = 0; i < compartments_; ++i) past[i] = sum_modes(i);
    // Above order 1 the modes are driven by ∫ g, which can be far larger than y. Its present value is
    // integrated exactly, as if it had always been so, and the modes supply only the difference from that.
    for (std::size_t unit = compartments_; unit < memories_.size(); ++unit) {
      const double order = kernels_[memories_[unit].kernel].order;
      const Lanes times = elapsed_ + length_ * radau::kNodes;
      const Lanes powers = Lanes::of([&](std::size_t stage) { return std::pow(times[stage], order); });
      const Lanes missing = (1 / std::tgamma(1 + order)) * powers - sum_modes(unit);
      for (std::size_t i = 0; i < compartments_; ++i) {
        const Memory& memory = memories_[i];
        if (memory.kernel == memories_[unit].kernel)
          past[i] += memory.slope * times + (memory.b * memory.integral) * missing;
      }
    }
  });
}

double History::error(std::size_t compartment) const {
  const Memory& memory = memories_[compartment];
  if (!has_modes(memory) || last_length_ == 0) return 0;
  const Kernel& kernel = kernels_[memory.kernel];
  const Lanes& drive = last_drive_[compartment];
  const double weight = kKernelRipple * std::pow(last_length_, kernel.order - 1);
  if (kernel.k < 1) return weight * largest_magnitude(drive);
  const double cancelling = std::abs(memory.slope) * elapsed_ +
                            std::abs(memory.b * memory.integral) * std::pow(elapsed_, kernel.order);
  return weight * largest_magnitude(drive - drive[0]) + std::numeric_limits<double>::epsilon() * cancelling;
}

void History::advance(std::span<const Lanes> g) {
  FMODC_INVARIANT(length_ > 0 && g.size() == compartments_,
                  "a step is set, with a rate for each compartment");
  vectorized([&] {
    for (std::size_t i = 0; i < memories_.size(); ++i) {
      Memory& memory = memories_[i];
      const Kernel& kernel = kernels_[memory.kernel];
      Lanes drive = i < compartments_ ? g[i] : Lanes{};
      if (kernel.k > 1) {
        drive = memory.integral + length_ * (plain_integral_ * drive);
        memory.integral = drive.last();
      }
      last_drive_[i] = (memory.b * length_) * drive;
      memory.steady += kernel.steady * sum_of(radau::kWeights * last_drive_[i]);
      if (has_modes(memory))
        feed_modes(*weights_, first_row_, kernel.weights.data(), last_drive_[i], &modes_[i * capacity_],
                   live_);
    }
  });
  current_ = live_;
  last_length_ = length_;
  elapsed_ += length_;
}

}  // namespace fmodc
