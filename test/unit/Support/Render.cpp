// How diagnostics look.
#include "spa/Support/Diagnostic.h"

#include <gtest/gtest.h>

namespace spa {
namespace {

std::string excerpt(std::string line, std::size_t column, std::size_t length) {
  const std::string text =
      render({Severity::Error, "m", {"f", 1, column, length, std::move(line)}});
  return text.substr(text.find('\n') + 1);
}

TEST(Render, NamesAsMuchOfThePlaceAsIsKnown) {
  EXPECT_EQ(render({Severity::Error, "bad"}), "spa-opt: error: bad\n");
  EXPECT_EQ(render({Severity::Warning, "odd", {"t.csv", 7}}), "t.csv:7: warning: odd\n");
  EXPECT_EQ(render({Severity::Note, "see", {"m.sm", 2, 3}}), "m.sm:2:3: note: see\n");
}

TEST(Render, UnderlinesTheRange) {
  EXPECT_EQ(excerpt("one two", 5, 3), "one two\n    ^~~\n");
  EXPECT_EQ(excerpt("one two", 1, 0), "one two\n^\n");
  EXPECT_EQ(excerpt("one", 4, 0), "one\n   ^\n");
}

TEST(Render, KeepsTheCaretUnderTabsAndOtherScripts) {
  EXPECT_EQ(excerpt("ab\tx", 4, 1), "ab      x\n        ^\n");
  EXPECT_EQ(excerpt("éé x", 4, 1), "éé x\n   ^\n");
  EXPECT_EQ(excerpt("速度 x", 4, 1), "速度 x\n     ^\n");
}

TEST(Render, SpellsOutControlCharacters) {
  EXPECT_EQ(excerpt("\033x", 2, 1), "<U+001B>x\n        ^\n");
  EXPECT_EQ(render({Severity::Error, "a\rb"}), "spa-opt: error: a<U+000D>b\n");
}

TEST(Render, ClipsALongLineAroundTheCaret) {
  const std::string text = excerpt(std::string(5000, 'a') + 'X' + std::string(5000, 'b'), 5001, 1);
  const std::size_t secondLine = text.find('\n') + 1;
  EXPECT_LT(text.size(), 400U);
  EXPECT_EQ(text.find('X'), text.find('^') - secondLine);
  EXPECT_TRUE(text.starts_with("...a"));
  EXPECT_EQ(text.substr(secondLine - 5, 4), "b...");
}

} // namespace
} // namespace spa
