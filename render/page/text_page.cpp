#include "base/unicode.hpp"
#include "render/page/page.hpp"

namespace fmodc::render {
namespace {

class TextPage final : public Page {
 public:
  void title(const std::string& text) override { text_ += printable(text) + '\n'; }
  void heading(const std::string& text) override {
    text_ += '\n' + text + '\n' + std::string(display_width(text), '-') + '\n';
  }
  void subheading(const std::string& text) override { text_ += "\n  " + text + '\n'; }
  void paragraph(const std::string& text, std::size_t depth) override { text_ += wrap(text, 2 * depth); }
  void table(const CellRows& rows) override { lines(rows, 2); }
  void figure(const Drawing& /*drawing*/, const std::string& /*caption*/) override {}
  std::string finish() override { return std::move(text_); }

  void lines(const CellRows& rows, std::size_t depth) override {
    TextRows plain;
    for (const std::vector<Cell>& row : rows) {
      plain.emplace_back();
      for (const Cell& cell : row) plain.back().push_back(cell.text);
    }
    text_ += align_columns(plain, 2 * depth);
  }

 private:
  std::string text_;
};

}  // namespace

std::unique_ptr<Page> text_page() { return std::make_unique<TextPage>(); }

}  // namespace fmodc::render
