using System.Text.RegularExpressions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Histories;

/// <summary>Knows the names of a curve's maturities: 3m, 10 Yr, DGS10, SVENY05, 0.5.</summary>
internal static partial class Tenors
{
    private const int LongestName = 24;

    public static bool IsTenor(string name) => name.Length <= LongestName && Pattern().IsMatch(name);

    /// <summary>The years that a name stands for; null if it is no maturity. A bare number is years.</summary>
    public static double? Years(string name)
    {
        if (!IsTenor(name))
        {
            return null;
        }

        var groups = Pattern().Match(name).Groups;
        var length = Text.ToNumber(groups["length"].Value.Replace(',', '.'));
        return groups["unit"].Value.ToLowerInvariant() switch
        {
            _ when length is null => 1 / Maturity.DaysPerYear,
            ['d', ..] => length / Maturity.DaysPerYear,
            ['w', ..] => 7 * length / Maturity.DaysPerYear,
            ['m', ..] => length / 12,
            _ => length,
        };
    }

    [GeneratedRegex("""
        ^( (d?gs|dfii|sveny|sr_|bc_)? (?<length>[0-9]{1,3}([.,][0-9]+)?) [ _-]*
           (?<unit>d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?|j|a|ans?)?
         | o/?n | overnight )$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pattern();
}
