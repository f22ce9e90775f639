// Fast output of many small pieces of text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace spa::writing {

/// Gathers small pieces of text, and hands them to a stream in large blocks.
class TextBuffer {
public:
  explicit TextBuffer(std::ostream &out);

  void add(std::string_view text) {
    std::memcpy(room(text.size()), text.data(), text.size());
    used += text.size();
  }
  void add(char c) {
    *room(1) = c;
    ++used;
  }
  void addInteger(std::uint64_t value);
  void addRate(double rate);
  void flush();

private:
  char *room(std::size_t size) {
    if (used + size > block.size())
      makeRoom(size);
    return block.data() + used;
  }
  void makeRoom(std::size_t size);

  struct RateText {
    double rate = -1;
    std::string text;
  };

  std::ostream &out;
  std::vector<char> block;
  std::size_t used = 0;
  std::vector<RateText> rateTexts; ///< A cache, since most models have few distinct rates.
};

} // namespace spa::writing
