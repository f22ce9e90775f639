// Fast output of many small pieces of text.
#include "TextBuffer.h"

#include "spa/Support/Numbers.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <limits>

namespace spa::writing {
namespace {

constexpr std::size_t textBlockSize = std::size_t{1} << 18;
constexpr unsigned rateCacheBits = 10;

} // namespace

TextBuffer::TextBuffer(std::ostream &out)
    : out(out), block(textBlockSize), rateTexts(std::size_t{1} << rateCacheBits) {}

void TextBuffer::addInteger(std::uint64_t value) {
  constexpr std::size_t digits = std::numeric_limits<std::uint64_t>::digits10 + 1;
  char *begin = room(digits);
  used += static_cast<std::size_t>(std::to_chars(begin, begin + digits, value).ptr - begin);
}

void TextBuffer::addRate(double rate) {
  constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15;
  const std::uint64_t hash = std::bit_cast<std::uint64_t>(rate) * goldenRatio;
  RateText &cached = rateTexts[hash >> (64 - rateCacheBits)];
  if (cached.rate != rate)
    cached = {rate, formatNumber(rate)};
  add(cached.text);
}

void TextBuffer::flush() {
  out.write(block.data(), static_cast<std::streamsize>(used));
  used = 0;
}

void TextBuffer::makeRoom(std::size_t size) {
  flush();
  block.resize(std::max(block.size(), size));
}

} // namespace spa::writing
