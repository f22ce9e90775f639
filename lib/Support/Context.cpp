// Warnings, progress and limits of one run.
#include "spa/Support/Context.h"

#include <fmt/core.h>

namespace spa {

Error limitError(std::string_view what, std::uint64_t limit, std::string_view option,
                 Location location) {
  return {Outcome::LimitReached,
          fmt::format("{} exceeds the limit of {}; raise it with {}", what, limit, option),
          std::move(location)};
}

void Context::warn(std::string message, Location location) {
  warnings.push_back({Severity::Warning, std::move(message), std::move(location)});
}

void Context::progress(std::string_view activity, std::uint64_t done) const {
  if (interrupt != nullptr && interrupt->load(std::memory_order_relaxed))
    throw Error(Outcome::Interrupted, "interrupted");
  if (onProgress)
    onProgress(activity, done);
}

} // namespace spa
