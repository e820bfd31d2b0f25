// The powers j^a for j = 1..m, with one exponent per lane. They are multiplicative in j, so only
// primes need an exponential and every other power is one product.
#pragma once

#include <memory>
#include <vector>

#include "runtime/buffer.hpp"

namespace lmcore {

class PowerLaw {
 public:
  explicit PowerLaw(size_t m);

  // Element j - 1 is log j.
  const double* logs() const { return sieve_->logs.data(); }
  // The mean of log j over j = 1..m.
  double mean_log(size_t m) const { return sieve_->log_sums[m - 1] / double(m); }
  // Element j - 1 is j^exponent, for j up to m at most. Valid until the next call.
  const Vec* operator()(Vec exponent, size_t m);

 private:
  struct Sieve {
    explicit Sieve(size_t m);
    size_t bytes() const { return logs.size() * (2 * sizeof(double) + sizeof(Product)); }

    // These two lists hold numbers less one, ready for use as indices.
    struct Product {
      std::uint32_t value, factor, cofactor;
    };
    std::vector<std::uint32_t> primes;
    std::vector<Product> composites;
    std::vector<double> logs, log_sums;
  };

  std::shared_ptr<const Sieve> sieve_;
  Buffer<Vec> powers_;
};

}  // namespace lmcore
