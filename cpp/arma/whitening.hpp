// The exact whitening of a stationary ARFIMA process, by one convolution for each series.
//
// With theta(L) y = x, the series y has no MA part, and q more values: its unknown start. Those are
// nuisance coefficients, whose regressors are the solutions of theta(L) u = 0. Next, phi(L) y is
// fractional noise, whose Cholesky factor is the truncated filter between two diagonal scalings
// (Hosking 1981). The first p values of y are whitened last, given all the others.
#pragma once

#include "arma/arfima_model.hpp"
#include "fft/right_angle.hpp"
#include "numerics/cholesky.hpp"

namespace lmcore {

class Whitening {
 public:
  // For series of up to n values, and models with up to q MA coefficients.
  Whitening(size_t n, size_t q);

  // For -1 < d < 1/2. False if the AR part is too near the unit circle.
  bool set(const ArfimaModel& model, size_t n);

  // The length of a whitened series, n + q.
  size_t length() const { return length_; }
  // To the determinant of the covariance matrix add that of the whitened nuisance regressors.
  double log_determinant() const { return log_determinant_; }

  void whiten(const double* x, double* output);
  void whiten_nuisance(size_t number, double* output);

  // The n one-step prediction errors, scaled to the variance of the innovations.
  void innovations(const double* x, double* output);
  // For an innovation variance of one.
  std::vector<double> autocovariances(size_t lags);

 private:
  void set_memory(double d, size_t length);
  bool set_ar_part();
  void cross_covariances(size_t lags);
  std::vector<double> first_autocovariances() const;
  void invert_ma(const double* x, size_t nuisance, double* y) const;
  void whiten_noise(const double* u, double* output);
  void whiten_tail(double* y);
  void whiten_head(double* y) const;
  void to_innovations(double* y);
  const double* loading(size_t i) const { return &loadings_[i * noise_length_]; }

  ArfimaModel model_;
  size_t length_ = 0, noise_length_ = 0, tail_ = 0;
  double d_ = kNaN, noise_log_determinant_ = 0, log_determinant_ = 0;
  bool ar_is_set_ = false;
  std::shared_ptr<const RowFft> fft_;
  Buffer<CVec> spectrum_, row_;
  Buffer<double> before_, after_, scratch_, cross_;
  Buffer<double> loadings_;  // the covariances of the first p values with the whitened noise
  std::vector<double> gamma_;
  Cholesky head_;
};

}  // namespace lmcore
