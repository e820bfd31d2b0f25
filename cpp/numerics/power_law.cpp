#include "numerics/power_law.hpp"

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {

PowerLaw::Sieve::Sieve(size_t m) : logs(m), log_sums(m) {
  double sum = 0, lost = 0;  // to rounding, and added back
  std::vector<std::uint32_t> factor(m + 1);
  for (size_t j = 2; j <= m; ++j) {
    poll_interrupt_at(j);
    logs[j - 1] = std::log(double(j));
    const double before = std::exchange(sum, sum + logs[j - 1]);
    lost += std::min(before, logs[j - 1]) - (sum - std::max(before, logs[j - 1]));
    log_sums[j - 1] = sum + lost;
    if (factor[j]) {
      composites.push_back({std::uint32_t(j - 1), factor[j] - 1, std::uint32_t(j / factor[j] - 1)});
      continue;
    }
    primes.push_back(std::uint32_t(j - 1));
    for (size_t multiple = j * j; multiple <= m; multiple += j) factor[multiple] = std::uint32_t(j);
  }
}

PowerLaw::PowerLaw(size_t m) : sieve_(cached<Sieve>(m)), powers_(m) {}

const Vec* PowerLaw::operator()(Vec exponent, size_t m) {
  Vec* powers = powers_.data();
  const double* log_of = logs();
  powers[0] = splat(1);
  for (const size_t prime : sieve_->primes) {
    if (prime >= m) break;
    powers[prime] = exp(exponent * log_of[prime]);
  }
  for (const auto& [value, factor, cofactor] : sieve_->composites) {
    if (value >= m) break;
    powers[value] = powers[factor] * powers[cofactor];
  }
  if (m > 65536) poll_interrupt();
  return powers;
}

}  // namespace lmcore
