// With z_j = log lambda_j - i (pi - lambda_j) / 2 and v_aj = exp(d_a z_j) w_aj, the objective is
// log det G - 2 sum(d) mean(log lambda), where G holds the products <v_a, v_b> = mean Re(v_a conj
// v_b). A parameter k moves one series a, at the rate p_k. With y = G^-1 v and h_k = <p_k, v>, its
// slope is 2 <p_k, y_a>. If parameter l moves series b, their second derivative is twice
//
//   G^-1_ab (<p_k, p_l> - h_k' G^-1 h_l) - (G^-1 h_k)_b (G^-1 h_l)_a + <p_kl, y_a>.
//
// Frequencies fill the lanes, so a system gives the same bits alone as in a batch.
#include "multivariate/system_whittle.hpp"

#include "estimators/local_whittle.hpp"
#include "multivariate/fourier.hpp"
#include "numerics/cholesky.hpp"
#include "runtime/parallel.hpp"
#include "series/layout.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

// A series that the others explain up to this share is collinear with them.
constexpr double kLeastShare = 1e-13;

// Writes the inverse of the factorised matrix.
void invert(const Cholesky& factor, size_t size, double* inverse) {
  std::fill_n(inverse, size * size, 0);
  for (size_t a = 0; a < size; ++a) inverse[a * (size + 1)] = 1, factor.solve(inverse + a * size);
}

class SystemWhittle {
 public:
  SystemWhittle(const Source& source, SystemOptions options)
      : options_(options),
        n_(source.length),
        q_(options.series),
        size_(options.parameters()),
        reader_(source.reader()),
        storage_(n_),
        transform_(n_, options.m),
        vectors_(transform_.vectors()),
        z_(vectors_),
        w_(q_ * vectors_),
        v_(q_ * vectors_),
        y_(q_ * vectors_),
        rates_(size_ * vectors_),
        ordinates_(vectors_ * kLanes),
        powers_(options.m),
        gains_(q_),
        g_(q_ * q_),
        inverse_(q_ * q_),
        h_(size_ * q_),
        solved_(size_ * q_),
        box_(size_, {-HUGE_VAL, HUGE_VAL}) {
    std::fill_n(box_.begin(), q_, options.bounds);
    for (size_t v = 0; v < vectors_; ++v) {
      const Vec j = min(lane_numbers() + double(v * kLanes + 1), splat(double(options.m)));
      // The mean logarithm drops out of the objective, so it is left out here.
      z_[v] = {log(j) - powers_.mean_log(options.m), kPi * (j / double(n_) - 0.5)};
    }
  }

  Status operator()(size_t system, double* row) {
    for (size_t a = 0; a < q_; ++a) {
      const Centred series = centre(reader_->read(system * q_ + a, 1, storage_.data())[0], n_);
      if (series.status != Status::kOk) return series.status;
      transform_(series, of(w_, a)), gains_[a] = series.gain;
      if (product(of(w_, a), of(w_, a)) < kNoPower) return Status::kNoPower;
    }
    std::vector<double> start(size_);
    if (!factor_products(w_)) return Status::kCollinear;
    if (options_.joint) start_beta(start.data() + q_);
    start_memory(start.data());
    const Minimum found = minimise(std::ref(*this), box_, std::move(start), 0.3);
    if (!std::isfinite(found.value)) return Status::kCollinear;
    describe(found, row);
    return Status::kOk;
  }

  // An Objective.
  double operator()(const double* x, double* gradient, double* hessian) {
    const double value = evaluate(x);
    if (value == HUGE_VAL) return value;
    for (size_t k = 0; k < size_; ++k) {
      for (size_t b = 0; b < q_; ++b) h_[k * q_ + b] = product(of(rates_, k), of(v_, b));
      for (size_t b = 0; b < q_; ++b) solved_[k * q_ + b] = inner(&inverse_[b * q_], &h_[k * q_]);
      const size_t a = moved_by(k);
      gradient[k] = 2 * solved_[k * q_ + a];
      for (size_t l = 0; l <= k; ++l) {
        const size_t b = moved_by(l);
        const double left =
            product(of(rates_, k), of(rates_, l)) - inner(&h_[l * q_], &solved_[k * q_]);
        double entry = inverse_[a * q_ + b] * left - solved_[k * q_ + b] * solved_[l * q_ + a];
        if (l == a) entry += bend(k);
        hessian[k * size_ + l] = hessian[l * size_ + k] = 2 * entry;
      }
    }
    return value;
  }

 private:
  CVec* of(Buffer<CVec>& rows, size_t row) { return rows.data() + row * vectors_; }
  size_t moved_by(size_t parameter) const { return parameter < q_ ? parameter : 0; }

  double product(const CVec* a, const CVec* b) const {
    const Vec sum = dot(&a->re, &b->re, 2 * vectors_);
    return sum_lanes(sum) * (1 / double(options_.m));
  }
  double inner(const double* a, const double* b) const { return dot(a, b, q_); }

  // <z p_k, y_a>
  double bend(size_t k) {
    const CVec *rate = of(rates_, k), *y = of(y_, moved_by(k));
    Vec sum = {};
    for (size_t v = 0; v < vectors_; ++v) sum += times_conjugate(rate[v] * z_[v], y[v]).re;
    return sum_lanes(sum) / double(options_.m);
  }

  bool factor_products(Buffer<CVec>& rows) {
    const bool definite = factor_.factor(q_, [&](size_t a, size_t b) {
      return g_[a * q_ + b] = g_[b * q_ + a] = product(of(rows, a), of(rows, b));
    });
    for (size_t a = 0; definite && a < q_; ++a) {
      if (factor_.pivot(a) < kLeastShare * g_[a * (q_ + 1)]) return false;
    }
    if (definite) invert(factor_, q_, inverse_.data());
    return definite;
  }

  // Narrow-band least squares, from the inverse of the products of the transforms.
  void start_beta(double* beta) const {
    for (size_t b = 1; b < q_; ++b) beta[b - 1] = -inverse_[b] / inverse_[0];
  }

  // Vector v of series a, where the first may be the error.
  LMCORE_INLINE CVec transform_of(size_t a, size_t v, const double* x) {
    CVec value = of(w_, a)[v];
    for (size_t k = q_; a == 0 && k < size_; ++k)
      value = value - scaled(of(w_, k - q_ + 1)[v], x[k]);
    return value;
  }

  // Local Whittle for each series, one to a lane.
  void start_memory(double* x) {
    for (size_t first = 0; first < q_; first += kLanes) {
      const size_t count = std::min(kLanes, q_ - first);
      for (size_t v = 0; v < vectors_; ++v) {
        Vec* square = &ordinates_[v * kLanes];
        for (size_t l = 0; l < kLanes; ++l) {
          square[l] = l < count ? squared_modulus(transform_of(first + l, v, x)) : square[0];
        }
        transpose(square);
      }
      const Interval bounds = options_.bounds;
      const Vec d = LocalWhittle(powers_, options_.m, bounds.lower, bounds.upper)(ordinates_.data(),
                                                                                  Vec{} == 0)
                        .d;
      store_within(x, first, q_, d);
    }
  }

  // The value. It leaves v, y, the rates, G and its inverse.
  double evaluate(const double* x) {
    for (size_t a = 0; a < q_; ++a) {
      for (size_t v = 0; v < vectors_; ++v) {
        const CVec filter = scaled(unit_circle(x[a] / (2 * kPi) * z_[v].im), exp(x[a] * z_[v].re));
        of(rates_, a)[v] = (of(v_, a)[v] = transform_of(a, v, x) * filter) * z_[v];
        for (size_t k = q_; a == 0 && k < size_; ++k) {
          of(rates_, k)[v] = scaled(of(w_, k - q_ + 1)[v] * filter, -1.0);
        }
      }
    }
    if (!factor_products(v_)) return HUGE_VAL;
    double value = 0;
    for (size_t a = 0; a < q_; ++a) {
      value += std::log(factor_.pivot(a));
      CVec* y = of(y_, a);
      std::fill_n(y, vectors_, CVec{});
      for (size_t b = 0; b < q_; ++b) {
        const double weight = inverse_[a * q_ + b];
        for (size_t v = 0; v < vectors_; ++v) y[v] = y[v] + scaled(of(v_, b)[v], weight);
      }
    }
    return value;
  }

  // Sibbertsen, Leschinski and Busch (2018), with equal weights.
  double mlws_statistic() {
    Vec carry = {}, largest = {}, squares = {};
    for (size_t v = 0; v < vectors_; ++v) {
      const Vec j = lane_numbers() + double(v * kLanes + 1),
                weight = j <= double(options_.m) ? z_[v].re : Vec{};
      Vec excess = splat(-double(q_));
      for (size_t a = 0; a < q_; ++a) excess += times_conjugate(of(v_, a)[v], of(y_, a)[v]).re;
      carry = running_sum(weight * excess) + carry[kLanes - 1], squares += weight * weight;
      largest = max(largest, j >= double(options_.first) ? abs(carry) : Vec{});
    }
    return max_lane(largest) / std::sqrt(double(q_) * sum_lanes(squares));
  }

  void describe(const Minimum& found, double* row) {
    double *parameters = row + 4, *covariance = parameters + size_,
           *correlation = covariance + size_ * size_;
    std::vector<double> gradient(size_), information(size_ * size_), units(size_, 1);
    row[0] = options_.joint ? (*this)(found.x.data(), gradient.data(), information.data())
                            : evaluate(found.x.data());
    row[1] = 0, row[2] = found.converged, row[3] = mlws_statistic();
    for (size_t a = 0; a < q_; ++a) {
      row[0] -= 2 * std::log(gains_[a]);
      if (options_.bounds.ends_at(found.x[a])) row[1] = 1;
      if (a && options_.joint) units[q_ + a - 1] = gains_[a] / gains_[0];
      for (size_t b = 0; b < q_; ++b) {
        correlation[a * q_ + b] = g_[a * q_ + b] / std::sqrt(g_[a * (q_ + 1)] * g_[b * (q_ + 1)]);
        const double both = g_[a * q_ + b] * inverse_[a * q_ + b], own = a == b;
        if (!options_.joint)
          information[a * q_ + b] = 2 * (both + own + kPi * kPi / 4 * (both - own));
      }
    }
    const bool definite = factor_.factor(
        size_, [&](size_t k, size_t l) { return double(options_.m) * information[k * size_ + l]; });
    if (definite) invert(factor_, size_, covariance);
    for (size_t k = 0; k < size_; ++k) {
      parameters[k] = found.x[k] * units[k];
      for (size_t l = 0; l < size_; ++l) {
        double& entry = covariance[k * size_ + l];
        entry = definite ? entry * units[k] * units[l] : k == l ? HUGE_VAL : 0;
      }
    }
  }

  SystemOptions options_;
  size_t n_, q_, size_;
  std::unique_ptr<Reader> reader_;
  Buffer<double> storage_;
  FourierTransform transform_;
  size_t vectors_;
  Buffer<CVec> z_, w_, v_, y_, rates_;
  Buffer<Vec> ordinates_;
  PowerLaw powers_;
  std::vector<double> gains_, g_, inverse_, h_, solved_;
  std::vector<Interval> box_;
  Cholesky factor_;
};

}  // namespace

void system_whittle(const Source& source, SystemOptions options, size_t workers, double* output,
                    Status* status) {
  const size_t columns = options.columns();
  for_each_block({source.count / options.series, 1, options.series * source.length}, workers,
                 [&]() -> BlockTask {
                   return [=, fit = std::make_shared<SystemWhittle>(source, options)](size_t system,
                                                                                      size_t) {
                     double* row = output + system * columns;
                     if ((status[system] = (*fit)(system, row)) != Status::kOk)
                       std::fill_n(row, columns, kNaN);
                   };
                 });
}

}  // namespace lmcore
