using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace CalGrid.Client.Pages;

/// <summary>
/// Markup. It is made from an interpolated string, in which every value is escaped unless it is markup itself,
/// so an instrument's name or a message can only ever be text.
/// </summary>
internal readonly struct Html
{
    private readonly string? _markup;

    private Html(string markup) => _markup = markup;

    public static Html Empty => default;

    public static Html Of(ref Builder markup) => new(markup.ToString());

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part._markup)));

    /// <summary>Takes text as markup. Only for what this program itself wrote or has escaped.</summary>
    public static Html Unsafe(string markup) => new(markup);

    public override string ToString() => _markup ?? "";

    [InterpolatedStringHandler]
    internal readonly ref struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _text = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted(object? value, string? format = null) => _text.Append(value switch
        {
            Html markup => markup._markup,
            IEnumerable<Html> parts => Join(parts)._markup,
            IFormattable number => WebUtility.HtmlEncode(number.ToString(format, CultureInfo.InvariantCulture)),
            _ => WebUtility.HtmlEncode(value?.ToString()),
        });

        public override string ToString() => _text.ToString();
    }
}
