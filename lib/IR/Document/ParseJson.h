// JSON text to a value.
#pragma once

#include "spa/Support/Json.h"
#include "spa/Support/Limits.h"
#include "spa/Support/Source.h"

namespace spa::document {

/// How deep JSON values and expressions may be. A level of a model takes several of either.
constexpr std::uint64_t documentDepthLimit(const Limits &limits) { return 8 * limits.nesting + 32; }

/// Throws for bad syntax, for a key that an object has twice, and for nesting past the limit.
Json parseJson(const Source &source, const Limits &limits);

} // namespace spa::document
