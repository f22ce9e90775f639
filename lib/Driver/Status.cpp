// Turns exceptions into values.
#include "spa/Driver/Status.h"

#include "spa/IR/Expr.h"

#include <algorithm>
#include <new>
#include <stdexcept>
#include <system_error>

namespace spa {
namespace {

Status failedStatus(Outcome outcome, std::string message) {
  return {outcome, {{Severity::Error, std::move(message)}}};
}

Status internalErrorStatus(const std::string &what) {
  return failedStatus(Outcome::InternalError, "internal error: " + what);
}

} // namespace

bool Status::hasErrors() const {
  return std::any_of(diagnostics.begin(), diagnostics.end(),
                     [](const Diagnostic &each) { return each.severity == Severity::Error; });
}

std::string Status::messages(bool colour) const {
  std::string text;
  for (const Diagnostic &diagnostic : diagnostics)
    text += render(diagnostic, colour);
  return text;
}

Status capture(const std::function<void()> &body) {
  try {
    body();
    return {};
  } catch (const Error &error) {
    return {error.outcome(), error.diagnostics()};
  } catch (const std::bad_alloc &) {
    return failedStatus(Outcome::LimitReached, "out of memory");
  } catch (const std::length_error &) {
    return failedStatus(Outcome::LimitReached, "out of memory");
  } catch (const std::system_error &error) {
    // This is how a thread fails to start when there is no room for its stack.
    if (error.code() == std::errc::resource_unavailable_try_again)
      return failedStatus(Outcome::LimitReached, "out of memory or threads");
    return internalErrorStatus(error.what());
  } catch (const std::exception &error) {
    return internalErrorStatus(error.what());
  } catch (const EvaluationError &error) {
    return failedStatus(Outcome::BadInput, error.message);
  } catch (...) {
    return internalErrorStatus("an exception of unknown type");
  }
}

} // namespace spa
