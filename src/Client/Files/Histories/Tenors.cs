using System.Text.RegularExpressions;

namespace CalGrid.Client.Files.Histories;

/// <summary>Knows the names of a curve's maturities: 3m, 10 Yr, DGS10, SVENY05, 0.5.</summary>
internal static partial class Tenors
{
    private const int LongestName = 24;

    public static bool IsTenor(string name) => name.Length <= LongestName && Pattern().IsMatch(name);

    [GeneratedRegex("""
        ^( (d?gs|dfii|sveny|sr_|bc_)? [0-9]{1,3}([.,][0-9]+)? [ _-]* (d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?|j|a|ans?)?
         | o/?n | overnight )$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pattern();
}
