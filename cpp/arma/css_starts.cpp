#include "arma/css_starts.hpp"

#include "runtime/parallel.hpp"

namespace lmcore {

void CssStarts::scan(FractionalFamily& family, const std::vector<double>& grid, bool with_ma) {
  grid_ = grid;
  moments_.resize(grid.size() * kThetas * 2 * (highest_p_ + 1));
  for (size_t k = 0; k < grid.size(); ++k) {
    poll_interrupt();
    const double* u = family.at(grid[k]);
    if (with_ma) sum_with_ma(u, family.length, k * kThetas);
    // Also beside an MA part, so that a fit does not depend on which other orders are tried.
    sum_without_ma(u, family.length, moments(k * kThetas + kThetaZero));
  }
}

void CssStarts::sum_without_ma(const double* u, size_t length, double* moments) {
  for (size_t lag = 0; lag <= highest_p_; ++lag) {
    moments[lag] = dot(u + lag, u, length - lag);
    moments[highest_p_ + 1 + lag] = u[length - 1 - lag];
  }
}

// One value of theta in each lane.
void CssStarts::sum_with_ma(const double* u, size_t length, size_t first_point) {
  constexpr size_t sets = kThetas / kLanes, tile = 128;
  const size_t p = highest_p_, halo = sets * (p + 1);
  Vec* window = window_.at_least(halo + sets * tile) + halo;
  Vec* sums = sums_.at_least(halo + sets);
  std::fill_n(window - halo, halo, Vec{}), std::fill_n(sums, halo + sets, Vec{});
  Vec theta[sets], last[sets] = {}, squares[sets] = {}, neighbours[sets] = {};
  LMCORE_UNROLL for (size_t s = 0; s < sets; ++s) theta[s] = load(kTheta + s * kLanes);
  for (size_t start = 0, tiles = 0; start < length; start += tile) {
    if (++tiles % 256 == 0) poll_interrupt();
    const size_t count = std::min(tile, length - start);
    for (size_t t = 0; t < count; ++t) {
      LMCORE_UNROLL for (size_t s = 0; s < sets; ++s) {
        const Vec value = u[start + t] - theta[s] * last[s];
        squares[s] += value * value, neighbours[s] += value * last[s];
        window[t * sets + s] = last[s] = value;
      }
    }
    for (size_t lag = 2; lag <= p; ++lag) {
      const Vec* lagged = window - lag * sets;
      Vec partial[2 * sets] = {};
      for (size_t k = 0; k < count * sets; k += 2 * sets) {
        LMCORE_UNROLL for (size_t s = 0; s < 2 * sets; ++s) partial[s] +=
            window[k + s] * lagged[k + s];
      }
      for (size_t s = 0; s < sets; ++s) sums[lag * sets + s] += partial[s] + partial[sets + s];
    }
    std::copy_n(window + count * sets - halo, halo, window - halo);
  }
  std::copy_n(squares, sets, sums), std::copy_n(neighbours, sets, sums + sets);
  for (size_t k = 0; k < kThetas; ++k) {
    double* output = moments(first_point + k);
    for (size_t lag = 0; lag <= p; ++lag) {
      output[lag] = sums[lag * sets + k / kLanes][k % kLanes];
      output[p + 1 + lag] = (window - (lag + 1) * sets)[k / kLanes][k % kLanes];
    }
  }
}

double CssStarts::regress(size_t point, size_t p) {
  const double *lagged = moments(point), *newest = lagged + highest_p_ + 1;
  // Entry (i, k) sums lags i and k. One step down a diagonal drops the last term of the sum.
  const size_t size = p + 1;
  products_.resize(size * size);
  for (size_t i = 0; i <= p; ++i) {
    products_[i * size] = lagged[i];
    for (size_t k = 1; k <= i; ++k) {
      products_[i * size + k] = products_[(i - 1) * size + k - 1] - newest[i - 1] * newest[k - 1];
    }
  }
  const double ridge = 1e-13 * lagged[0];
  const bool definite = cholesky_.factor(p, [&](size_t i, size_t k) {
    return products_[(i + 1) * size + k + 1] + (i == k ? ridge : 0);
  });
  ar_.assign(lagged + 1, lagged + size);
  if (!definite) return HUGE_VAL;
  const double explained = cholesky_.forward(ar_.data());
  cholesky_.backward(ar_.data(), p);
  return std::max(lagged[0] - explained, ridge);
}

std::vector<CssStarts::Start> CssStarts::local_minima(size_t p, bool with_ma) {
  const size_t rows = grid_.size();
  values_.resize(rows * kThetas);
  for (size_t point = 0; point < values_.size(); ++point) {
    values_[point] = with_ma || point % kThetas == kThetaZero ? regress(point, p) : HUGE_VAL;
  }
  std::vector<Start> starts;
  for (size_t point = 0; point < values_.size(); ++point) {
    const size_t row = point / kThetas, column = point % kThetas;
    bool lowest = values_[point] < HUGE_VAL;
    for (size_t r = row - (row > 0); lowest && r <= std::min(row + 1, rows - 1); ++r) {
      for (size_t c = column - (column > 0); c <= std::min(column + 1, kThetas - 1); ++c) {
        lowest &= values_[point] <= values_[r * kThetas + c];
      }
    }
    if (!lowest) continue;
    Start start{std::log(regress(point, p) / double(n_)), {grid_[row]}};
    start.x.insert(start.x.end(), ar_.begin(), ar_.end());
    if (with_ma) start.x.push_back(kTheta[column]);
    starts.push_back(std::move(start));
  }
  std::stable_sort(starts.begin(), starts.end(),
                   [](const Start& a, const Start& b) { return a.value < b.value; });
  return starts;
}

}  // namespace lmcore
