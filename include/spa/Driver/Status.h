// How a call ended, as a value in place of an exception.
#pragma once

#include "spa/Support/Diagnostic.h"

#include <functional>

namespace spa {

/// How one call ended. True if it succeeded.
struct Status {
  Outcome outcome = Outcome::Success;
  std::vector<Diagnostic> diagnostics = {}; ///< Its warnings, and then its errors.
  std::string summary = {};                 ///< Whole lines for a person to read.

  explicit operator bool() const { return outcome == Outcome::Success; }
  /// Whether the call was cut short. A verdict such as `Impossible` is no error.
  bool hasErrors() const;
  /// The diagnostics, rendered.
  std::string messages(bool colour = false) const;
};

template <class Value> struct StatusAnd : Status {
  Value value = {}; ///< Means nothing if there are errors.
};

/// Runs `body`, and turns whatever it throws into a status.
Status capture(const std::function<void()> &body);

} // namespace spa
