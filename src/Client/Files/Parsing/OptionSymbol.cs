using System.Globalization;
using System.Text.RegularExpressions;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files.Parsing;

/// <summary>The terms inside an option's symbol.</summary>
internal sealed partial record OptionSymbol(string Root, DateOnly Expiry, OptionType Type, double Strike)
{
    private const int LongestSymbol = 64;
    private const int OccStrikeDigits = 8;

    /// <summary>Reads the OCC's SPX260618C00600000, its short form .SPX260618C600, and CBOE's older (SPXW1128A1075-E).</summary>
    public static OptionSymbol? Parse(string text)
    {
        var match = text.Length <= LongestSymbol ? Pattern().Match(text.ToUpperInvariant()) : Match.Empty;
        if (!match.Success)
        {
            return null;
        }

        double Number(string part) => double.Parse(match.Groups[part].ValueSpan, CultureInfo.InvariantCulture);

        // The old letter is the month: A to L for calls, M to X for puts.
        var letter = match.Groups["letter"].Value[0];
        var (month, isCall) = match.Groups["month"].Success
            ? ((int)Number("month"), letter == 'C')
            : (((letter - 'A') % 12) + 1, letter < 'M');
        var strike = match.Groups["strike"].Value is { Length: OccStrikeDigits } digits && !digits.Contains('.')
            ? Number("strike") / 1000
            : Number("strike");
        return DateText.DayOf(2000 + (int)Number("year"), month, (int)Number("day")) is { } expiry
            ? new OptionSymbol(match.Groups["root"].Value, DateOnly.FromDateTime(expiry), isCall ? OptionType.Call : OptionType.Put, strike)
            : null;
    }

    [GeneratedRegex("""
        ^(O:|[.-])? (?<root>[A-Z][A-Z0-9./]{0,5}?) [ _]* (?<year>[0-9]{2}) (?<month>[0-9]{2}) (?<day>[0-9]{2})
            (?<letter>[CP]) (?<strike>[0-9]+(\.[0-9]+)?) $
        | \( (?<root>[A-Z]+[0-9]?) (?<year>[0-9]{2}) (?<day>[0-9]{2}) (?<letter>[A-X]) (?<strike>[0-9]+(\.[0-9]+)?) (-[A-Z0-9])? \)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pattern();
}
