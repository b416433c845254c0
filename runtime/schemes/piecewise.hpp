#pragma once

#include <optional>
#include <span>

#include "runtime/numeric/lanes.hpp"

namespace fmodc {

// Where a function of t and y stops being smooth. Between those times its switches are held, so that it goes
// on smoothly past them and a step can find out afterwards where it should have ended.
class Piecewise {
 public:
  enum class Hold { Nothing, Jumps, JumpsAndKinks };

  virtual ~Piecewise() = default;

  // The first time in (t, end] at which time alone makes a jump or a kink.
  virtual std::optional<double> next_breakpoint(double t, double end) = 0;
  // The first time in (t, end] that is the middle of a smooth pulse or front in time.
  virtual std::optional<double> next_landmark(double t, double end) = 0;

  // Freezes these switches as they are in the first lane.
  virtual void hold(Hold what, const Lanes& t, std::span<const Lanes> y) = 0;
  void release() { hold(Hold::Nothing, {}, {}); }

  // A guard watches one side of a switch on the state. Its margin is negative once the held value is wrong.
  virtual std::size_t guards() const = 0;
  virtual bool is_kink(std::size_t guard) const = 0;
  virtual std::span<const Lanes> margins(const Lanes& t, std::span<const Lanes> y) = 0;
  // How far rounding, and errors of these sizes in y, can move the latest margins in the last lane.
  virtual void margin_errors(std::span<const double> state_errors, std::span<double> errors) = 0;

  // A pulse or front in the state is centred where one of these turns or passes through zero, and is about as
  // wide as it takes that one to change by 1.
  virtual bool has_fronts() const = 0;
  virtual std::span<const Lanes> fronts(const Lanes& t, std::span<const Lanes> y) = 0;
};

}  // namespace fmodc
