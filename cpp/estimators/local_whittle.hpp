// The local Whittle estimator (Kuensch 1987; Robinson 1995), one series per lane.
#pragma once

#include "numerics/power_law.hpp"

namespace lmcore {

struct WhittleFit {
  Vec d;
  Vec objective;  // for the ordinates as given
  Mask at_bound;
};

class LocalWhittle {
 public:
  // `powers` must reach m, and outlive this object.
  LocalWhittle(PowerLaw& powers, size_t m, double lower, double upper);

  // Only `active` lanes are fitted; they need some positive ordinate.
  WhittleFit operator()(const Vec* ordinates, Mask active);

 private:
  PowerLaw& powers_;
  size_t m_;
  double lower_, upper_;
  double mean_log_;
};

}  // namespace lmcore
