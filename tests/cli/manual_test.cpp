// The examples of a page run in order, in one folder. A block of fmod or csv whose first line is `# NAME` is
// saved under that name. The lines of a block of text must be in the output of the example before it.
#include <iterator>
#include <regex>
#include <sstream>

#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

struct Block {
  std::string language;
  std::string text;
};

std::vector<Block> code_blocks(const std::string& page) {
  std::vector<Block> blocks;
  for (std::size_t at = 0; (at = page.find("```", at)) != std::string::npos;) {
    const std::size_t begin = page.find('\n', at) + 1;
    const std::size_t end = page.find("```", begin);
    blocks.push_back({page.substr(at + 3, begin - at - 4), page.substr(begin, end - begin)});
    at = end + 3;
  }
  return blocks;
}

std::vector<std::filesystem::path> manual_pages() {
  std::vector<std::filesystem::path> pages = files_in("docs", ".md");
  pages.push_back(kSourceDir / "README.md");
  return pages;
}

// Building and installing have tests of their own.
std::string script_of(const Block& block, const Sandbox& sandbox) {
  if (block.language == "sh")
    return block.text.starts_with("./dev") || block.text.starts_with("cmake") ? "" : block.text;
  if (block.language != "fmod" && block.language != "csv") return "";
  const std::string name =
      block.text.starts_with("# ") ? block.text.substr(2, block.text.find('\n') - 2) : "m.fmod";
  sandbox.write(name, block.text);
  return block.language == "csv" ? "" : "fmodc simulate " + name + "\nfmodc analyze --strict " + name;
}

// The last digits of a number depend on the processor, and so may the padding of its column.
bool same_word(const std::string& shown, const std::string& printed) {
  static const std::regex kNumber(R"((\D*?)(-?\d+\.?\d*(?:e[-+]?\d+)?)(\D*))");
  std::smatch a;
  std::smatch b;
  if (!std::regex_match(shown, a, kNumber) || !std::regex_match(printed, b, kNumber)) return shown == printed;
  const double value = std::stod(a.str(2));
  // Six digits are the fewest that are shown, and the last may be rounded the other way.
  return a[1] == b[1] && a[3] == b[3] && std::abs(std::stod(b.str(2)) - value) <= 1e-5 * std::abs(value);
}

std::vector<std::vector<std::string>> words_by_line(const std::string& text) {
  std::vector<std::vector<std::string>> rows;
  std::istringstream stream(std::regex_replace(text, std::regex(","), ", "));
  for (std::string line; std::getline(stream, line);) {
    std::istringstream words(line);
    rows.emplace_back(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
  }
  return rows;
}

// Empty if every line that is shown was printed, whole and in that order.
std::string first_line_not_printed(const std::string& shown, const std::string& output) {
  const auto printed = words_by_line(output);
  auto next = printed.begin();
  for (const std::vector<std::string>& line : words_by_line(shown)) {
    if (line.empty()) continue;
    next = std::find_if(next, printed.end(),
                        [&](const auto& other) { return std::ranges::equal(line, other, same_word); });
    if (next++ == printed.end()) return Json(line).dump();
  }
  return "";
}

}  // namespace

TEST_CASE("a shown output may differ from the real one only in its last digits") {
  const std::string output = "title\n  S  47431256  373.839  432157.68\nR0 = 4, stable\n";
  CHECK(first_line_not_printed("S 47431256 373.84 432157.71\nR0 = 4, stable", output).empty());
  for (const char* wrong :
       {"S 47431256 373.839 432257.68", "S 47431256 373.839", "R0 = 4, unstable", "R0 = 4, stable\ntitle"})
    CHECK_FALSE(first_line_not_printed(wrong, output).empty());
}

TEST_CASE("every example in the manual runs, and gives the output shown") {
  int examples = 0;
  for (const auto& page : manual_pages()) {
    const Sandbox sandbox;
    std::string output;
    for (const Block& block : code_blocks(read_file(page))) {
      INFO(page << "\n" << block.text);
      // The README shows what its first command prints on a terminal.
      if (block.text.starts_with("./dev run"))
        output = sandbox.run("fmodc simulate covid_seirs.fmod --format text").out;
      INFO("The last output was:\n" << output);
      const std::string missing = block.language == "text" ? first_line_not_printed(block.text, output) : "";
      INFO("It lacks: " << missing);
      CHECK(missing.empty());
      const std::string script = script_of(block, sandbox);
      if (script.empty()) continue;
      const Outcome outcome = sandbox.run("set -e; export HOME=$PWD\n" + script);
      INFO(outcome.err);
      CHECK(outcome.status == 0);
      output = outcome.out;
      ++examples;
    }
  }
  CHECK(examples > 25);
}

TEST_CASE("every example in the help runs") {
  const Sandbox sandbox;
  sandbox.write("BIOMD0000000955.xml", std::string(describe(Code::NotImported).corrected));
  std::istringstream examples(
      sandbox.run(R"(fmodc --man-page | sed -n 's/\\-/-/g; s/\\(aq/'"'"'/g; /^  fmodc /p')").out);
  int count = 0;
  for (std::string line; std::getline(examples, line); ++count) {
    INFO(line);
    CHECK(sandbox.run(line).status == (line.ends_with("--strict") ? 4 : 0));
  }
  CHECK(count > 15);
}

TEST_CASE("every link in the manual leads somewhere") {
  int links = 0;
  const std::regex link(R"(\w\w`?\]\(([^)#]*)(?:#([^)]*))?\))");
  for (const auto& page : manual_pages()) {
    const std::string text = read_file(page);
    for (std::sregex_iterator match(text.begin(), text.end(), link); match != std::sregex_iterator();
         ++match) {
      const std::filesystem::path target = match->length(1) > 0 ? page.parent_path() / match->str(1) : page;
      INFO(page << match->str());
      REQUIRE(std::filesystem::exists(target));
      const std::regex heading("# " + std::regex_replace(match->str(2), std::regex("-"), ".") + "\n",
                               std::regex::icase);
      CHECK((match->length(2) == 0 || std::regex_search(read_file(target), heading)));
      ++links;
    }
  }
  CHECK(links > 30);
}

}  // namespace fmodc::test
