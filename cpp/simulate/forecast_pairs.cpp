#include "simulate/forecast_pairs.hpp"

#include "series/centred.hpp"
#include "series/loss.hpp"
#include "simd/vector_math.hpp"
#include "simulate/random.hpp"

namespace lmcore {
namespace {

double standard_deviation(const double* values, size_t n) {
  const Centred series = centre(values, n);
  const double squares = sum_vectors(n, [&](size_t t) { return series.at(t) * series.at(t); });
  return std::sqrt(squares / double(n - 1)) / series.gain;
}

// finish(three, output) makes a row from the three series, which lie end to end.
template <class Finish>
class PairSource : public Source {
 public:
  PairSource(ForecastPairs pairs, size_t length, Finish finish)
      : Source(pairs.series[0].own->count, length), pairs_(std::move(pairs)), finish_(finish) {}

  size_t block() const override { return kLanes; }
  std::unique_ptr<Reader> reader() const override { return std::make_unique<OwnReader>(*this); }

 private:
  struct OwnReader : Reader {
    explicit OwnReader(const PairSource& source)
        : source(source), n(source.pairs_.series[0].own->length), three(3 * n) {
      for (size_t k = 0; k < 3; ++k) readers[k] = source.pairs_.series[k].own->reader();
      if (source.pairs_.common) readers[3] = source.pairs_.common->reader();
    }

    Rows read(size_t first, size_t count, double* storage) override {
      Rows parts[4] = {}, rows{};
      double* room = scratch.at_least(4 * count * n);
      SharedScales scales;  // for the noises of a multivariate t
      for (size_t k = 0; k < 4; ++k) {
        if (readers[k]) parts[k] = readers[k]->read(first, count, room + k * count * n);
      }
      for (size_t l = 0; l < count; ++l, storage += source.length) {
        for (size_t k = 0; k < 3; ++k) {
          mix(source.pairs_.series[k], parts[k][l], parts[3][l], &three[k * n]);
        }
        source.finish_(three.data(), storage);
        rows[l] = storage;
      }
      return rows;
    }

    void mix(const Ingredients& recipe, const double* own, const double* common, double* a) const {
      for (size_t t = 0; t < n; t += kLanes) {
        const Vec shared = common ? load_within(common, t, n) : Vec{};
        store_within(a, t, n, load_within(own, t, n) + recipe.loading * shared);
      }
      const double scale = 1 / standard_deviation(a, n);
      for (size_t t = 0; t < n; t += kLanes) {
        const Vec value = recipe.mean + load_within(a, t, n) * scale;
        store_within(a, t, n, source.pairs_.volatility ? exp(value / 2) : value);
      }
    }

    const PairSource& source;
    size_t n;
    std::unique_ptr<Reader> readers[4];
    Buffer<double> three, scratch;
  };

  ForecastPairs pairs_;
  Finish finish_;
};

template <class Finish>
SourcePtr pair_source(ForecastPairs pairs, size_t length, Finish finish) {
  return std::make_shared<PairSource<Finish>>(std::move(pairs), length, finish);
}

}  // namespace

SourcePtr forecast_pair_source(ForecastPairs pairs) {
  const size_t length = 3 * pairs.series[0].own->length;
  return pair_source(std::move(pairs), length, [length](const double* three, double* output) {
    std::copy_n(three, length, output);
  });
}

SourcePtr loss_pair_source(ForecastPairs pairs, std::string loss, double factor) {
  const size_t n = pairs.series[0].own->length;
  const LossDifferential differential = losses()(loss).differential;
  return pair_source(std::move(pairs), 2 * n, [=](const double* three, double* both) {
    for (size_t k = 0; k < 2; ++k) differential(three, three + (k + 1) * n, three, n, both + k * n);
    for (size_t t = 0; t < n; ++t) both[t] *= factor;
  });
}

SourcePtr shifted_differential_source(ForecastPairs pairs, std::string loss, double centre,
                                      double deviations) {
  const size_t n = pairs.series[0].own->length;
  const LossDifferential differential = losses()(loss).differential;
  return pair_source(std::move(pairs), n, [=](const double* three, double* z) {
    differential(three, three + n, three + 2 * n, n, z);
    const double shift = (deviations != 0 ? deviations * standard_deviation(z, n) : 0) - centre;
    for (size_t t = 0; t < n; ++t) z[t] += shift;
  });
}

}  // namespace lmcore
