#include <fmt/format.h>

#include "render/page/page.hpp"
#include "render/page/typeset.hpp"

namespace fmodc::render {
namespace {

constexpr Notation kMathMl = {
    .escape = escape_xml,
    .letter = "<mi>{}</mi>",
    .word = "<mtext>{}</mtext>",
    .number = "<mn>{}</mn>",
    .sign = "<mo stretchy=\"false\">{}</mo>",
    .space = "<mspace width=\"0.17em\"/>",
    .subscript = "<msub><mrow>{}</mrow><mrow>{}</mrow></msub>",
    .superscript = "<msup><mrow>{}</mrow><mrow>{}</mrow></msup>",
    .fraction = "<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>",
    .root = "<msqrt>{}</msqrt>",
    .brackets = "<mrow><mo>(</mo>{}<mo>)</mo></mrow>",
    .derivative = "<mi mathvariant=\"normal\">D</mi>",
};

constexpr std::string_view kStyle =
    "body{font:16px/1.5 Georgia,serif;color:#111;max-width:58em;margin:2em auto;padding:0 1em}"
    "h2{border-bottom:1px solid #ccc;margin-top:1.8em}p{margin:.5em 0;overflow-wrap:anywhere}"
    ".line{margin:.45em 0 .45em 2em;overflow-x:auto;overflow-y:hidden;padding:2px "
    "0}.line>span{margin-right:1.2em}"
    "math{font-family:'Latin Modern Math','STIX Two Math','Cambria Math','DejaVu Math TeX "
    "Gyre',math;margin:.15em 0}"
    "table{border-collapse:collapse;margin:.8em 0 .8em 2em}td,th{padding:.25em .9em;text-align:left}"
    "th{border-bottom:1px solid #888;font-weight:normal}figure{margin:1.2em 0;text-align:center}"
    "svg{max-width:100%;height:auto}figcaption{font-size:.9em;color:#444}";

std::string cell_html(const Cell& cell) {
  if (!cell.math) return escape_xml(cell.text);
  std::string html;
  // The empty row makes a leading sign an operator between two terms.
  for (const std::string& piece : typeset(*cell.math, kMathMl)) {
    html += fmt::format("<math displaystyle=\"true\">{}{}</math><wbr>", html.empty() ? "" : "<mrow></mrow>",
                        piece);
  }
  return html;
}

class HtmlPage final : public Page {
 public:
  void title(const std::string& text) override { element("h1", title_ = text); }
  void heading(const std::string& text) override { element("h2", text); }
  void subheading(const std::string& text) override { element("h3", text); }
  void paragraph(const std::string& text, std::size_t /*depth*/) override { element("p", text); }

  void lines(const CellRows& rows, std::size_t /*depth*/) override {
    for (const std::vector<Cell>& row : rows) {
      body_ += "<div class=\"line\">";
      for (const Cell& cell : row) body_ += "<span>" + cell_html(cell) + "</span> ";
      body_ += "</div>\n";
    }
  }

  void table(const CellRows& rows) override {
    body_ += "<table>\n";
    for (const std::vector<Cell>& row : rows) {
      body_ += "<tr>";
      for (const Cell& cell : row)
        body_ += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", cell_html(cell));
      body_ += "</tr>\n";
    }
    body_ += "</table>\n";
  }

  void figure(const Drawing& drawing, const std::string& caption) override {
    body_ += fmt::format("<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n", to_svg(drawing),
                         escape_xml(caption));
  }

  std::string finish() override {
    return fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
        "content=\"width=device-width\">\n"
        "<title>{}</title>\n<style>{}</style>\n</head>\n<body>\n{}</body>\n</html>\n",
        escape_xml(title_), kStyle, body_);
  }

 private:
  void element(std::string_view tag, const std::string& text) {
    body_ += fmt::format("<{0}>{1}</{0}>\n", tag, escape_xml(text));
  }

  std::string title_;
  std::string body_;
};

}  // namespace

std::unique_ptr<Page> html_page() { return std::make_unique<HtmlPage>(); }

}  // namespace fmodc::render
