#include "simulate/random.hpp"

#include <optional>
#include <stdexcept>

#include "runtime/parallel.hpp"
#include "simd/vector_math.hpp"
#include "simulate/ziggurat.hpp"

namespace lmcore {
namespace {

// Normals have the purpose 0, and from 4 on; the fast ones have 2.
constexpr std::uint64_t kStudentPurpose = 1;

// Bailey's (1994) polar method in its trigonometric form, which never rejects.
void fill_student(const Philox& philox, std::uint64_t replication, double df, size_t n,
                  double* output) {
  for (size_t t = 0; t < n; t += kLanes) {
    poll_interrupt_at(t);
    const Words word = philox(counters(t, kStudentPurpose, replication));
    const Vec radius = sqrt((df - 2) * exp_minus(log(uniform(word[0], word[1])) * (-2 / df), 1));
    store_within(output, t, n, radius * sincos_pi(2 * uniform(word[2], word[3])).cos);
  }
}

// Gamma draws for a shape above one, by Marsaglia and Tsang (2000). Each attempt has its counters.
Vec gamma_draws(const Philox& philox, std::uint64_t replication, size_t t, double shape) {
  const double d = shape - 1.0 / 3, c = 1 / std::sqrt(9 * d);
  Vec found{};
  for (std::uint64_t purpose = 0; any(found == 0); purpose += 2) {
    const Words a = philox(counters(t, purpose, replication));
    const Words b = philox(counters(t, purpose + 1, replication));
    const Vec x = sqrt(-2 * log(uniform(a[0], a[1]))) * sincos_pi(2 * uniform(a[2], a[3])).cos;
    const Vec root = 1 + c * x, v = root > 0 ? root * root * root : Vec{} + 1;
    const Vec limit = x * x / 2 + d * (1 - v + log(v));
    found = ((found == 0) & (root > 0) & (log(uniform(b[0], b[1])) < limit)) ? d * v : found;
  }
  return found;
}

thread_local SharedScales* current_scales = nullptr;

template <class Fill>
class RandomSource : public Source {
 public:
  RandomSource(Replications replications, size_t length, Fill fill)
      : Source(replications.count, length), replications_(replications), fill_(fill) {}

  std::unique_ptr<Reader> reader() const override { return std::make_unique<OwnReader>(*this); }

 private:
  struct OwnReader : Reader {
    explicit OwnReader(const RandomSource& source)
        : source(source), philox(source.replications_.key) {}

    Rows read(size_t first, size_t count, double* storage) override {
      source.fill_(philox, source.replications_.first + first, count, storage);
      Rows rows{};
      for (size_t l = 0; l < count; ++l) rows[l] = storage + l * source.length;
      return rows;
    }

    const RandomSource& source;
    Philox philox;
  };

  Replications replications_;
  Fill fill_;
};

template <class Fill>
SourcePtr random_source(Replications replications, size_t length, Fill fill) {
  return std::make_shared<RandomSource<Fill>>(replications, checked_length(length), fill);
}

}  // namespace

size_t checked_length(size_t length) {
  if (length > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("a simulated series holds fewer than 2^32 draws");
  }
  return length;
}

SourcePtr normal_source(Replications replications, size_t length) {
  return random_source(replications, length,
                       [=](const Philox& philox, std::uint64_t first, size_t count,
                           double* output) { fill_normals(philox, first, count, length, output); });
}

SourcePtr student_source(Replications replications, size_t length, double df) {
  return random_source(
      replications, length,
      [=](const Philox& philox, std::uint64_t first, size_t count, double* output) {
        for (size_t l = 0; l < count; ++l) {
          fill_student(philox, first + l, df, length, output + l * length);
        }
      });
}

SharedScales::SharedScales() : outer_(std::exchange(current_scales, this)) {}

SharedScales::~SharedScales() { current_scales = outer_; }

const double* SharedScales::of(Replications block, size_t length, double df) {
  const std::tuple wanted{block.key, block.first, block.count, length, df};
  double* row = scales_.at_least(block.count * length);
  if (held_ == wanted) return row;
  const Philox philox(block.key);
  // Beyond this many degrees of freedom the scale is one within 1e-6.
  const double shape = std::min(df, 1e14) / 2;
  for (size_t l = 0; l < block.count; ++l, row += length) {
    for (size_t t = 0; t < length; t += kLanes) {
      poll_interrupt_at(t);
      const Vec scale = sqrt((shape - 1) / gamma_draws(philox, block.first + l, t, shape));
      store_within(row, t, length, scale);
    }
  }
  held_ = wanted;
  return scales_.data();
}

SourcePtr shared_student_source(Replications replications, size_t length, double df,
                                std::uint64_t scale_key) {
  const auto fill = [=](const Philox& philox, std::uint64_t first, size_t count, double* output) {
    fill_normals(philox, first, count, length, output);
    std::optional<SharedScales> own;
    if (!current_scales) own.emplace();
    const double* scales = current_scales->of({scale_key, first, count}, length, df);
    for (size_t k = 0; k < count * length; ++k) output[k] *= scales[k];
  };
  return random_source(replications, length, fill);
}

}  // namespace lmcore
