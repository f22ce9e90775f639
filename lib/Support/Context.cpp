// Warnings and progress of one run.
#include "spa/Support/Context.h"

namespace spa {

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
