// One process-wide store of plans and tables, bounded in bytes; the least recently used go first.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <typeindex>
#include <utility>

namespace lmcore {
namespace detail {

using CacheKey = std::pair<std::type_index, std::array<double, 4>>;

std::shared_ptr<const void> find_cached(const CacheKey& key);
void store_cached(const CacheKey& key, std::shared_ptr<const void> plan, std::size_t bytes);

}  // namespace detail

// The Plan for these numeric arguments. A Plan is immutable and reports its size by bytes().
// It is built outside the lock, so plans may use other plans and a build can be interrupted.
template <class Plan, class... Arguments>
std::shared_ptr<const Plan> cached(Arguments... arguments) {
  const detail::CacheKey key{typeid(Plan), {static_cast<double>(arguments)...}};
  if (auto found = detail::find_cached(key)) return std::static_pointer_cast<const Plan>(found);
  auto plan = std::make_shared<const Plan>(arguments...);
  detail::store_cached(key, plan, plan->bytes());
  return plan;
}

std::size_t cached_bytes();

}  // namespace lmcore
