// Located messages, and the exception that carries them out of a failed step.
#pragma once

#include <cstddef>
#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace spa {

/// How a run ended. The values are the exit codes of spa-opt.
enum class Outcome {
  Success = 0,
  BadInput = 1,
  Impossible = 2,
  Undecided = 3,
  LimitReached = 4,
  InternalError = 70,
  Interrupted = 130,
};

/// A place in a file. Lines and columns count from 1; 0 means that the part is not known.
struct Location {
  std::string file = {};
  std::size_t line = 0;
  std::size_t column = 0;
  std::size_t length = 0;    ///< Characters to underline.
  std::string lineText = {}; ///< The line, to show above the caret.
};

enum class Severity { Error, Warning, Note };

struct Diagnostic {
  Severity severity = Severity::Error;
  std::string message = {};
  Location location = {};
};

/// Renders `file:line:column: error: message`, the line and a caret, ending in a newline.
std::string render(const Diagnostic &diagnostic, bool colour = false);

/// Returns "; did you mean 'x'?" for the closest of `candidates`, or "" if none is close.
std::string didYouMean(std::string_view word, std::span<const std::string> candidates);

/// Thrown when a step cannot go on. Notes follow the error that they explain.
class Error : public std::exception {
public:
  explicit Error(std::string message, Location location = {});
  Error(Outcome outcome, std::string message, Location location = {});
  Error(Outcome outcome, std::vector<Diagnostic> diagnostics);

  Outcome outcome() const { return kind; }
  const std::vector<Diagnostic> &diagnostics() const { return messages; }
  const char *what() const noexcept override;

private:
  Outcome kind;
  std::vector<Diagnostic> messages;
};

/// Gathers errors so that one run reports several.
class ErrorList {
public:
  static constexpr std::size_t cap = 20;

  /// Throws what was gathered once there are `cap` errors.
  void add(std::string message, Location location = {});
  void throwIfAny();

private:
  std::vector<Diagnostic> errors;
};

} // namespace spa
