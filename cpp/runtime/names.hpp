// Choices by name. They cross the binding like this, never by their position in an enumeration.
#pragma once

#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lmcore {

template <class Choice>
struct Names {
  using Entry = std::pair<std::string_view, Choice>;

  Names(std::initializer_list<Entry> entries) : entries(entries) {}

  Choice operator()(std::string_view name) const {
    for (const auto& [known, choice] : entries) {
      if (known == name) return choice;
    }
    throw std::invalid_argument("unknown choice " + std::string(name));
  }

  const std::vector<Entry> entries;
};

}  // namespace lmcore
