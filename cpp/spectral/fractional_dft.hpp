// The Fourier transform of (1 - L)^d x, truncated, at frequencies 1..m, for many d at little cost.
//
// With z = exp(i w), it is (1 - z)^d times the transform of x, less the part of the filter's output
// that falls beyond the sample. The weights are a mixture of geometric sequences r^k (see
// laplace_nodes.hpp), and for each of those that part is r z / (1 - r z) times the state
// sum_k r^k x_(n-k). The states do not depend on d, so each further d costs O(m), not O(n log n).
// The whole part of d is applied in the time domain first.
#pragma once

#include <map>

#include "fft/real_dft.hpp"

namespace lmcore {

class FractionalDft {
 public:
  FractionalDft(size_t n, size_t most);

  // Write the n observations here, and then call reset().
  double* series() { return series_.data(); }
  void reset();

  // Element `terms` * v + k is vector v of the transform's k-th derivative in d, for k < terms.
  // `terms` is 1 or 3. Spare lanes are finite. Valid until the next call.
  CVec* operator()(double d, size_t m, size_t terms);

 private:
  struct Plan;
  // What is needed of one whole difference of the series.
  struct Order {
    bool ready = false;
    Buffer<CVec> transform;
    Buffer<Vec> states;
  };

  const Order& whole_order(int order);
  void sum_states(const double* values, Vec* states) const;
  template <size_t Terms>
  void evaluate(const Order& order, double fraction, size_t m);

  size_t n_;
  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const RowDft> dft_;
  std::map<int, Order> orders_;
  Buffer<double> series_, differenced_;
  Buffer<CVec> scratch_, output_;
  Buffer<Vec> coefficients_, gains_;
};

}  // namespace lmcore
