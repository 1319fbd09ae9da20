#include "context/decode.h"
#include "support/support.h"

static feflow_status decode(const char *bytes, size_t size, ff_bytes *text)
{
    OK(ff_file_read(context, write_bytes("text", bytes, size), 1000, text));
    return ff_decode_text(context, "text", text);
}

static void check_decoded(const char *bytes, size_t size, const char *expected)
{
    FF_SCRATCH ff_bytes text = {0};
    OK(decode(bytes, size, &text));
    assert_string_equal(text.data, expected);
    assert_int_equal(text.size, strlen(expected));
}

#define DECODES(bytes, expected) check_decoded(bytes, sizeof(bytes) - 1, expected)

TEST(wide_encodings_are_recognised_with_or_without_a_mark)
{
    static const unsigned codes[] = {0xFEFF, 0xE9, ' ', '1', '\r', '\n', 0x2212, '2'};
    for (size_t width = 2; width <= 4; width += 2)
        for (int variant = 0; variant < 4; variant++) {
            char bytes[4 * FF_COUNT(codes)];
            size_t size = 0;
            for (int i = variant / 2; i < FF_COUNT(codes); i++)
                for (size_t j = 0; j < width; j++)
                    bytes[size++] = (char)(codes[i] >> 8 * (variant % 2 ? j : width - 1 - j));
            check_decoded(bytes, size, "\u00E9 1\n-2");
        }
    assert_string_equal(warnings, "");
}

TEST(line_ends_spaces_and_minus_signs_become_plain)
{
    DECODES("\xEF\xBB\xBFx\r\ny\rz\r\r\n\r\n\x1A", "x\ny\nz\n\n");
    DECODES("1\u00A0\u22122\t\u20AC", "1 -2\t\u20AC");
    DECODES("", "");
}

TEST(other_bytes_are_windows_1252_with_a_warning)
{
    DECODES("G\xF6ttingen\xA0\x80\x81", "G\u00F6ttingen \u20AC?");
    CONTAINS(warnings, "Windows-1252");
}

TEST(binary_and_damaged_files_are_refused)
{
    FF_SCRATCH ff_bytes binary = {0};
    FF_SCRATCH ff_bytes cut = {0};
    REFUSED(decode("one\ntwo\0three", 13, &binary), FEFLOW_ERR_FORMAT, "line 2");
    REFUSED(decode("\xFF\xFEx\0y", 5, &cut), FEFLOW_ERR_FORMAT, "UTF-16LE");
}

RUN_TESTS(CASE(wide_encodings_are_recognised_with_or_without_a_mark),
          CASE(line_ends_spaces_and_minus_signs_become_plain),
          CASE(other_bytes_are_windows_1252_with_a_warning),
          CASE(binary_and_damaged_files_are_refused))
