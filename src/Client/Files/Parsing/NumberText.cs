using System.Buffers;
using System.Globalization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Parsing;

/// <summary>A number as one cell spells it.</summary>
/// <param name="Mark">The decimal mark that the spelling implies; zero if it implies none.</param>
/// <param name="MayBeThousands">Whether <paramref name="Mark"/> may group thousands instead, as in 1,234.</param>
internal readonly record struct WrittenNumber(double Value, char Mark, bool MayBeThousands, bool IsPercent = false)
{
    /// <summary>The value in a file with this decimal mark.</summary>
    public double With(char decimalMark) => MayBeThousands && Mark != decimalMark ? Math.Round(Value * 1000) : Value;
}

/// <summary>Reads numbers with either decimal mark, grouped thousands, currency and percent signs, and accountants' negatives.</summary>
internal static class NumberText
{
    private const int LongestNumber = 128;
    private const int LongestMissingMark = 7;

    // Up to 15 digits and their power of ten are both exact doubles, so one division rounds correctly.
    private const int ExactDigits = 15;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    private static readonly SearchValues<char> CoreStart = SearchValues.Create("0123456789.,");

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingMarks = SetOf(
        "null nan nat none nil missing - -- --- ? n/a na n.a #n/a #na #nv <na> nd n/d n.d nc k.a b/d \\n");

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Currencies = SetOf(
        "usd eur gbp gbx jpy chf cad aud nzd cny hkd sgd sek nok dkk pln czk huf rub try "
        + "inr krw brl mxn zar zł kr kč ft fr r$ us$ c$ a$ hk$");

    /// <summary>Whether the cell is empty, or holds one of the usual marks for no value. Bloomberg follows #N/A with a reason.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => text.Length <= LongestMissingMark
        ? Letters.Narrow(text, stackalloc char[LongestMissingMark]).TrimEnd('.') is var mark
            && (mark.IsEmpty || MissingMarks.Contains(mark))
        : text.StartsWith("#N/A ", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the cell stands where a number should, as an infinity or a spreadsheet's error does.</summary>
    public static bool IsFailure(string text) =>
        text is ['#', not ' ', .., '!' or '?'] || text.TrimStart('+', '-').ToLowerInvariant() is "inf" or "infinity" or "∞";

    /// <summary>False for all but a finite number.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out WrittenNumber number) => TryParsePlain(text, out number)
        || (text.Length <= LongestNumber && TryParseDressed(text, out number));

    private static HashSet<string>.AlternateLookup<ReadOnlySpan<char>> SetOf(string words) =>
        new HashSet<string>(words.Split(' '), StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    private static bool TryParsePlain(ReadOnlySpan<char> text, out WrittenNumber number)
    {
        number = default;
        var digits = text is ['-', ..] ? text[1..] : text;
        if (digits.Length is 0 or > ExactDigits)
        {
            return false;
        }

        var (mantissa, mark) = (0L, -1);
        for (var index = 0; index < digits.Length; index++)
        {
            if (char.IsAsciiDigit(digits[index]))
            {
                mantissa = (mantissa * 10) + (digits[index] - '0');
            }
            else if (digits[index] is '.' or ',' && mark < 0 && index + 1 < digits.Length)
            {
                mark = index;
            }
            else
            {
                return false;
            }
        }

        var size = mark < 0 ? mantissa : mantissa / PowersOfTen[digits.Length - 1 - mark];
        number = new(digits.Length < text.Length ? -size : size, mark < 0 ? default : digits[mark], MayBeThousands(digits, mark));
        return true;
    }

    private static bool MayBeThousands(ReadOnlySpan<char> digits, int mark) =>
        mark is >= 1 and <= 3 && digits.Length == mark + 4 && digits[0] != '0';

    private static bool TryParseDressed(ReadOnlySpan<char> written, out WrittenNumber number)
    {
        number = default;
        var text = Letters.Narrow(written, stackalloc char[written.Length]);
        var (start, end) = (text.IndexOfAny(CoreStart), text.LastIndexOfAnyInRange('0', '9') + 1);
        if (start < 0 || end <= start || !TryParseCore(text[start..end], out var core))
        {
            return false;
        }

        var before = text[..start].Trim();
        var after = text[end..] is "." ? [] : text[end..].Trim();
        var isBracketed = before.Contains('(') && after.Contains(')');
        var minuses = before.Count('-') + after.Count('-') + (isBracketed ? 1 : 0);
        number = core with { Value = minuses == 1 ? -core.Value : core.Value, IsPercent = after.Contains('%') || before.Contains('%') };
        return minuses <= 1 && IsUnit(before.Trim(isBracketed ? " -+%(" : " -+%")) && IsUnit(after.Trim(isBracketed ? " -%)" : " -%"));
    }

    private static bool IsUnit(ReadOnlySpan<char> text) => text.IsEmpty
        || (text is [var sign] && char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol)
        || Currencies.Contains(text);

    // Digits with their marks, and perhaps an exponent.
    private static bool TryParseCore(ReadOnlySpan<char> core, out WrittenNumber number)
    {
        number = default;
        var digits = core.IndexOfAny('e', 'E') is >= 0 and var exponent ? core[..exponent] : core;
        var last = digits.LastIndexOfAny('.', ',');
        var isGrouping = last >= 0 && digits.Count(digits[last]) > 1;
        var mark = last < 0 ? default : isGrouping ? Other(digits[last]) : digits[last];
        var whole = last < 0 || isGrouping ? digits : digits[..last];
        Span<char> plain = stackalloc char[core.Length];
        var length = Ungroup(whole, Other(mark), plain);
        if (length < 0)
        {
            return false;
        }

        core[whole.Length..].Replace(plain[length..], mark == ',' ? ',' : '.', '.');
        if (Text.ToNumber(plain[..(length + core.Length - whole.Length)]) is not { } value)
        {
            return false;
        }

        number = new(value, mark, !isGrouping && core.Length == digits.Length && MayBeThousands(digits, last));
        return true;
    }

    private static char Other(char mark) => mark == ',' ? '.' : ',';

    // Gives the count of digits, or -1 unless the groups are threes; India's have twos before the last.
    private static int Ungroup(ReadOnlySpan<char> whole, char groupMark, Span<char> digits)
    {
        var (length, group, groups) = (0, 0, 0);
        foreach (var letter in whole)
        {
            if (char.IsAsciiDigit(letter))
            {
                digits[length++] = letter;
                group++;
            }
            else if ((letter == groupMark || letter is ' ' or '\'')
                && (groups == 0 ? group is >= 1 and <= 3 : group == 3 || (group, letter) is (2, ',')))
            {
                (group, groups) = (0, groups + 1);
            }
            else
            {
                return -1;
            }
        }

        return groups == 0 || (group == 3 && digits[0] != '0') ? length : -1;
    }
}
