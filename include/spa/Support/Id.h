// Dense integer ids that cannot be mixed up with one another.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace spa {

/// An index into the list that `Tag` stands for. A default-constructed id refers to nothing.
template <class Tag> class Id {
public:
  constexpr Id() = default;
  constexpr explicit Id(std::size_t index) : value(static_cast<std::uint32_t>(index)) {}

  constexpr std::uint32_t index() const { return value; }
  constexpr bool valid() const { return value != none; }
  constexpr auto operator<=>(const Id &) const = default;

private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};
  std::uint32_t value = none;
};

} // namespace spa
