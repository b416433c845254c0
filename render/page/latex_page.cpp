// Uses only what every LaTeX installation has, and defines no macro, so that any part pastes into a
// manuscript.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/unicode.hpp"
#include "render/page/page.hpp"
#include "render/page/typeset.hpp"

namespace fmodc::render {
namespace {

// Empty for a character that is not mathematics.
std::string math_symbol(char32_t c) {
  static const std::map<char32_t, std::string> symbols = {
      {U'−', "-"},     {U'×', "\\times "}, {U'·', "\\cdot "}, {U'≤', "\\le "},
      {U'≥', "\\ge "}, {U'≠', "\\ne "},    {U'±', "\\pm "},   {U'′', "{}'"},
      {U'→', "\\to "}, {U'<', "<"},        {U'>', ">"},       {U'|', "|"}};
  std::string letter;
  append_utf8(letter, c);
  if (!greek_name(letter).empty()) return fmt::format("\\{} ", greek_name(letter));
  return symbols.contains(c) ? symbols.at(c) : "";
}

std::string escape_latex(std::string_view raw) {
  const std::string text = printable(raw);
  std::string escaped;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = next_character(text, at);
    const auto among = [c](std::u32string_view set) { return set.find(c) != std::u32string_view::npos; };
    // The accented letters that the default fonts can compose.
    const bool composable = (c >= 0xC0 && c <= 0xFF && !among(U"ÐÞðþ÷")) ||
                            among(U"ĀāĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŢţŤťŮůŰűŹźŻżŽž–—‘’“”…");
    if (const std::string symbol = math_symbol(c); !symbol.empty()) {
      escaped += "\\ensuremath{" + symbol + "}";
    } else if (among(U"&%#{}")) {
      escaped += {'\\', static_cast<char>(c)};
    } else if (among(U"\\^~_\"$`")) {
      escaped += fmt::format("\\texttt{{\\char{}}}", std::uint32_t{c});
    } else if (among(U"-'[*")) {
      escaped += {'{', static_cast<char>(c), '}'};  // No ligature, and no optional argument.
    } else if (c < 0x80 || composable) {
      append_utf8(escaped, c == U'\n' ? U' ' : c);
    } else {
      escaped += fmt::format("(U+{:04X})", std::uint32_t{c});
    }
  }
  return escaped;
}

std::string escape_in_math(std::string_view text) {
  std::size_t at = 0;
  if (character_count(text) != 1) return escape_latex(text);
  const char32_t c = next_character(text, at);
  if (!math_symbol(c).empty()) return math_symbol(c);
  return c < 0x80 && c != U'_' ? std::string(text) : "\\textit{" + escape_latex(text) + "}";
}

constexpr Notation kLatex = {
    .escape = escape_in_math,
    .letter = "{}",
    .word = "\\textrm{{{}}}",
    .number = "{}",
    .sign = "{}",
    .space = "\\,",
    .subscript = "{}_{{{}}}",
    .superscript = "{{{}}}^{{{}}}",
    .fraction = "\\frac{{{}}}{{{}}}",
    .root = "\\sqrt{{{}}}",
    .brackets = "\\left({}\\right)",
    .derivative = "\\mathrm{D}",
};

std::string cell_latex(const Cell& cell) {
  if (!cell.math) return escape_latex(cell.text);
  const std::vector<std::string> pieces = typeset(*cell.math, kLatex);
  return fmt::format("$\\displaystyle {}$",
                     fmt::join(pieces, cell.text.size() > 100 ? "\\allowbreak\n" : " "));
}

// The lines go straight into the PDF, and the text is set by LaTeX.
std::string picture_of(const Drawing& drawing) {
  const auto rgb = [](Colour colour) {
    return fmt::format("{:.3f} {:.3f} {:.3f}", colour.channel(0), colour.channel(1), colour.channel(2));
  };
  std::string tex = fmt::format(
      "\\setlength{{\\unitlength}}{{1bp}}\\begin{{picture}}({:.0f},{:.0f})\n\\put(0,0){{\\pdfliteral{{q 1 "
      "j\n",
      drawing.width, drawing.height);
  for (const Drawing::Path& path : drawing.paths) {
    if (path.fill) tex += rgb(*path.fill) + " rg ";
    if (path.pen)
      tex += fmt::format("{} RG {} w [{}] 0 d ", rgb(path.pen->colour), path.pen->width,
                         fmt::join(path.pen->dashes, " "));
    for (std::size_t k = 0; k < path.points.size(); ++k) {
      tex += fmt::format("{:.1f} {:.1f} {}{}", path.points[k].x, drawing.height - path.points[k].y,
                         k == 0 ? 'm' : 'l', k % 8 == 7 ? '\n' : ' ');
    }
    tex += path.fill ? (path.pen ? "b\n" : "f\n") : "S\n";
  }
  tex += "Q}}\n";
  for (const Drawing::Text& text : drawing.texts) {
    std::string words;
    for (const Label::Run& run : text.label.runs) {
      constexpr std::array<std::string_view, 3> kLevels = {"", "\\textsubscript", "\\textsuperscript"};
      words +=
          fmt::format("{}{{{}}}", kLevels.at(static_cast<std::size_t>(run.level)), escape_latex(run.text));
    }
    // Sizes that the standard fonts have.
    words = fmt::format("\\makebox[0pt][{}]{{\\sffamily{} {}}}", "lcr"[static_cast<int>(2 * text.anchor)],
                        text.size < 12 ? (text.size < 10 ? "\\small" : "\\normalsize") : "\\large", words);
    tex += fmt::format("\\put({:.1f},{:.1f}){{{}}}\n", text.at.x, drawing.height - text.at.y,
                       text.upwards ? "\\rotatebox{90}{\\smash{" + words + "}}" : words);
  }
  return tex + "\\end{picture}";
}

class LatexPage final : public Page {
 public:
  void title(const std::string& text) override {
    body_ += fmt::format("\\begin{{center}}\\LARGE {}\\end{{center}}\n\n", escape_latex(text));
  }
  void heading(const std::string& text) override {
    body_ += fmt::format("\\section*{{{}}}\n\n", escape_latex(text));
  }
  void subheading(const std::string& text) override {
    body_ += fmt::format("\\subsection*{{{}}}\n\n", escape_latex(text));
  }
  void paragraph(const std::string& text, std::size_t /*depth*/) override {
    body_ += escape_latex(text) + "\n\n";
  }

  void lines(const CellRows& rows, std::size_t /*depth*/) override {
    if (rows.empty()) return;
    body_ += "\\begin{quote}\\raggedright\n";
    for (const std::vector<Cell>& row : rows)
      body_ += "\\hangindent=2em " + row_latex(row, "\\quad\n") + "\n\n";
    body_ += "\\end{quote}\n\n";
  }

  void table(const CellRows& rows) override {
    std::string columns;
    for (std::size_t j = 0; j < rows[0].size(); ++j) {
      const bool wide = std::ranges::any_of(
          rows, [&](const std::vector<Cell>& row) { return row[j].text.size() > (row[j].math ? 90U : 50U); });
      columns += wide ? "p{0.5\\linewidth}" : "l";
    }
    body_ += fmt::format("{{\\renewcommand{{\\arraystretch}}{{1.3}}\n\\begin{{longtable}}{{{}}}\n", columns);
    for (const std::vector<Cell>& row : rows) {
      const std::string cells = row_latex(row, " & ");
      body_ += fmt::format("{} \\\\{}{}\n", cells, cells.find("\\frac") != std::string::npos ? "[2ex]" : "",
                           &row == rows.data() ? R"( \hline\noalign{\smallskip})" : "");
    }
    body_ += "\\end{longtable}}\n\n";
  }

  void figure(const Drawing& drawing, const std::string& caption) override {
    body_ += fmt::format(
        "\\begin{{center}}\\begin{{minipage}}{{\\linewidth}}\\centering\n\\resizebox{{{:.2f}\\linewidth}}{{!}"
        "}{{{}}}\n\n\\small {}\n\\end{{minipage}}\\end{{center}}\n\n",
        std::min(1.0, drawing.width / 560), picture_of(drawing), escape_latex(caption));
  }

  std::string finish() override {
    return "\\documentclass{article}\n\\usepackage[margin=2.2cm]{geometry}\n\\usepackage{amsmath,graphicx,"
           "longtable}\n"
           "\\setlength{\\parindent}{0pt}\n\\setlength{\\parskip}{0.5ex}\n\\sloppy\n\\begin{document}\n\n" +
           body_ + "\\end{document}\n";
  }

 private:
  static std::string row_latex(const std::vector<Cell>& row, std::string_view between) {
    std::string tex;
    for (const Cell& cell : row)
      tex += fmt::format("{}{}", &cell == row.data() ? "" : between, cell_latex(cell));
    return tex;
  }

  std::string body_;
};

}  // namespace

std::unique_ptr<Page> latex_page() { return std::make_unique<LatexPage>(); }

}  // namespace fmodc::render
