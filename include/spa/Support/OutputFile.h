// Output that is written whole or not at all.
#pragma once

#include <atomic>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>

namespace spa {

/// Streams into a temporary file beside `path`, which `commit` puts in its place. Without that,
/// nothing is left behind. A file that is replaced keeps its permissions, and a symbolic link is
/// followed. What cannot be replaced is written directly: devices, FIFOs, `/dev/stdout`, and "-"
/// for standard output. Every failure throws an `Error`, also from within `stream()`.
class OutputFile {
public:
  /// Once `*interrupt` is set, the next write or the commit throws `Outcome::Interrupted`.
  explicit OutputFile(const std::string &path, const std::atomic<bool> *interrupt = nullptr);
  ~OutputFile();
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;

  std::ostream &stream();
  void commit();
  /// Replaces no file until all of them are whole on the disk.
  static void commitTogether(std::span<OutputFile *const> files);

  /// Whether `path` would be written directly.
  static bool isDirect(const std::string &path);
  static bool isStandardOutput(const std::string &path);

private:
  class Buffer;
  std::unique_ptr<Buffer> buffer;
};

} // namespace spa
