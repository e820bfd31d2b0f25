// With the eigenvalues e_k of the circulant and independent normals z_k, the Hartley transform
// (real plus imaginary part of the Fourier transform) of sqrt(e_k / size) z_k has the wanted
// covariance. Both noises have a nonnegative embedding of any even size.
#include "simulate/circulant.hpp"

#include "fft/real_dft.hpp"
#include "runtime/cache.hpp"

namespace lmcore {
namespace {

struct Embedding {
  Embedding(size_t half, Noise noise, double d) : roots(2 * half) {
    const size_t size = 2 * half;
    double* row = roots.data();
    const auto mirror = [&] { std::reverse_copy(row + 1, row + half, row + half + 1); };
    noise_autocovariances(noise, d, half + 1, row);
    mirror();
    const double sum = sum_vectors(size, [&](size_t t) { return load(row + t); });

    const RowDft dft(size, half);  // used once, so it stays out of the cache
    Buffer<CVec> scratch(dft.scratch_size()), eigenvalues(half / kLanes);
    dft.transform({row, size}, scratch.data(), eigenvalues.data());
    const auto root = [&](Vec eigenvalue) { return sqrt(max(eigenvalue, Vec{}) / double(size)); };
    row[0] = root(splat(sum))[0];
    for (size_t k = 0; k < half; k += kLanes) store(row + 1 + k, root(eigenvalues[k / kLanes].re));
    mirror();
  }
  size_t bytes() const { return roots.bytes(); }

  Buffer<double> roots;
};

class GaussianSource : public Source {
 public:
  GaussianSource(Replications replications, size_t length, Noise noise, double d)
      : Source(replications.count, length),
        size_(2 * RowFft::good_size(length)),
        normals_(normal_source(replications, size_)),
        embedding_(cached<Embedding>(size_ / 2, noise, d)),
        dft_(cached<RowDft>(size_, length)) {}

  std::unique_ptr<Reader> reader() const override {
    return row_reader(length, [this, normals = normals_->reader(), weighted = Buffer<double>(size_),
                               scratch = Buffer<CVec>(dft_->scratch_size()),
                               transform = Buffer<CVec>(ceil_div(length, kLanes))](
                                  size_t index, double* storage) mutable {
      const size_t size = size_, n = length;
      double* row = weighted.data();
      const double* draws = normals->read(index, 1, row)[0];
      const double* roots = embedding_->roots.data();
      for (size_t k = 0; k < size; k += kLanes) store(row + k, load(draws + k) * load(roots + k));
      dft_->transform({row, size}, scratch.data(), transform.data());
      const CVec* value = transform.data();
      for (size_t t = 0; t < n; t += kLanes, ++value) {
        store_within(storage, t, n, value->re + value->im);
      }
      return storage;
    });
  }

 private:
  size_t size_;
  SourcePtr normals_;
  std::shared_ptr<const Embedding> embedding_;
  std::shared_ptr<const RowDft> dft_;
};

}  // namespace

SourcePtr gaussian_source(Replications replications, size_t length, Noise noise, double d) {
  if (d == 0) return normal_source(replications, length);
  return std::make_shared<GaussianSource>(replications, length, noise, d);
}

}  // namespace lmcore
