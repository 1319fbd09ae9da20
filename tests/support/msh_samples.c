#include "support/msh_samples.h"
#include "support/support.h"

/* The nodes are a grid of 5 by 3, numbered row by row. First order leaves most of them unused. */
enum {
    NODE_COUNT = 15
};

typedef struct element {
    int dimension, corners;
    int groups[2];
    int nodes[9];
} element;

static const element elements[] = {
    {1, 2, {1}, {0, 10, 5}},
    {1, 2, {2}, {4, 14, 9}},
    {1, 2, {3, 4}, {0, 2, 1}},
    {1, 2, {3, 4}, {4, 2, 3}},
    {1, 2, {3}, {10, 12, 11}},
    {1, 2, {3}, {14, 12, 13}},
    {2, 4, {1}, {0, 2, 12, 10, 1, 7, 11, 5, 6}},
    {2, 3, {2}, {2, 4, 14, 3, 9, 8}},
    {2, 3, {2}, {2, 14, 12, 8, 13, 7}},
};

typedef struct writer {
    FILE *stream;
    msh_form form;
} writer;

msh_form msh_form_of(int index)
{
    const unsigned bits = (unsigned)index;
    return (msh_form){bits & 1U, bits & 2U, bits & 4U, bits & 8U, bits & 16U, bits & 32U};
}

static void put_bytes(writer out, const void *bytes, size_t width)
{
    for (size_t i = 0; i < width; i++)
        fputc(((const char *)bytes)[out.form.swapped ? width - 1 - i : i], out.stream);
}

static void put_int(writer out, int32_t value)
{
    if (out.form.binary)
        put_bytes(out, &value, sizeof value);
    else
        fprintf(out.stream, "%d ", value);
}

static void put_size(writer out, int64_t value)
{
    if (out.form.binary && out.form.version_4)
        put_bytes(out, &value, sizeof value);
    else
        put_int(out, (int32_t)value);
}

static void put_real(writer out, double value)
{
    if (out.form.binary)
        put_bytes(out, &value, sizeof value);
    else
        fprintf(out.stream, "%.17g ", value);
}

static void end_line(writer out)
{
    if (!out.form.binary)
        fputc('\n', out.stream);
}

static void put_sizes(writer out, int a, int b, int c, int d)
{
    const int values[] = {a, b, c, d};
    for (int i = 0; i < 4; i++)
        put_size(out, values[i]);
    end_line(out);
}

static int tag_of(writer out, int node)
{
    return out.form.scrambled ? 100000000 * (7 * node % NODE_COUNT) + 3 : node + 1;
}

static void put_position(writer out, int node)
{
    const int row = node / 5;
    put_real(out, node == 9 ? 2.1 : 0.5 * (node % 5));
    put_real(out, 0.5 * row);
    put_real(out, 0);
    if (out.form.parametric && !out.form.version_4) {
        put_int(out, 2);
        put_int(out, 1);
    }
    for (int i = 0; i < 2 && out.form.parametric; i++)
        put_real(out, 0.25);
    end_line(out);
}

static void put_nodes(writer out)
{
    const char *name = out.form.parametric && !out.form.version_4 ? "ParametricNodes" : "Nodes";
    fprintf(out.stream, "$%s\n", name);
    if (out.form.version_4) {
        put_sizes(out, 1, NODE_COUNT, 1, NODE_COUNT);
        put_int(out, 2);
        put_int(out, FF_COUNT(elements));
        put_int(out, out.form.parametric);
        put_size(out, NODE_COUNT);
        for (int n = 0; n < NODE_COUNT; n++)
            put_size(out, tag_of(out, n));
    } else {
        fprintf(out.stream, "%d\n", NODE_COUNT);
    }
    for (int n = 0; n < NODE_COUNT; n++) {
        if (!out.form.version_4)
            put_size(out, tag_of(out, n));
        put_position(out, n);
    }
    fprintf(out.stream, "\n$End%s\n", name);
}

/* Each element is an entity of its own. */
static void put_entities(writer out)
{
    fputs("$Entities\n", out.stream);
    put_sizes(out, 0, 6, 3, 0);
    for (int e = 0; e < FF_COUNT(elements); e++) {
        const int count = elements[e].groups[1] ? 2 : 1;
        put_int(out, e + 1);
        for (int i = 0; i < 6; i++)
            put_real(out, 0);
        put_size(out, count);
        for (int i = 0; i < count; i++)
            put_int(out, elements[e].groups[i]);
        put_size(out, 0);
        end_line(out);
    }
    fputs("\n$EndEntities\n", out.stream);
}

static void put_element(writer out, int index, int group)
{
    static const int types[2][3] = {{1, 2, 3}, {8, 9, 10}};
    static const int counts[2][3] = {{2, 3, 4}, {3, 6, 9}};
    static const int clockwise[6] = {0, 2, 1, 5, 4, 3};
    const element *item = &elements[index];
    const int type = types[out.form.second_order][item->corners - 2];
    const int tag = index + 1;
    const int block[] = {item->dimension, tag, type};
    const int binary[] = {type, 1, 2, tag, group, tag};
    const int text[] = {tag, type, 2, group, tag};
    const int *header = out.form.version_4 ? block : out.form.binary ? binary : text;
    for (int i = 0; i < (out.form.version_4 ? 3 : out.form.binary ? 6 : 5); i++)
        put_int(out, header[i]);
    if (out.form.version_4) {
        put_size(out, 1);
        put_size(out, tag);
    }
    const bool flipped = out.form.scrambled && tag == FF_COUNT(elements);
    for (int i = 0; i < counts[out.form.second_order][item->corners - 2]; i++)
        put_size(out, tag_of(out, item->nodes[flipped ? clockwise[i % 6] : i]));
    end_line(out);
}

char *msh_sample(msh_form form, size_t *size)
{
    char *contents = NULL;
    const writer out = {open_memstream(&contents, size), form};
    EXPECT(out.stream, "out of memory");
    fprintf(out.stream, "$MeshFormat\n%s %d 8\n", form.version_4 ? "4.1" : "2.2", form.binary);
    if (form.binary)
        put_int(out, 1);
    fputs("\n$EndMeshFormat\n$PhysicalNames\n5\n1 1 \"inlet\"\n1 3 \"wall\"\n1 4 \"floor\"\n"
          "2 1 \"near\"\n2 2 \"far\"\n$EndPhysicalNames\n",
          out.stream);
    if (form.version_4)
        put_entities(out);
    put_nodes(out);
    fputs("$Elements\n", out.stream);
    if (form.version_4)
        put_sizes(out, FF_COUNT(elements), FF_COUNT(elements), 1, FF_COUNT(elements));
    else
        fprintf(out.stream, "%d\n", FF_COUNT(elements) + 2);
    for (int e = 0; e < FF_COUNT(elements); e++)
        for (int i = 0; i < (form.version_4 ? 1 : 2) && elements[e].groups[i]; i++)
            put_element(out, e, elements[e].groups[i]);
    fputs("\n$EndElements\n", out.stream);
    fclose(out.stream);
    return contents;
}
