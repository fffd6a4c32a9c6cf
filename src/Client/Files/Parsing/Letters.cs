using System.Collections.Frozen;
using System.Text;

namespace CalGrid.Client.Files.Parsing;

/// <summary>Evens out the ways in which one text can be typed. The framework's normalisation does nothing without culture data.</summary>
internal static class Letters
{
    // Each combining mark, then pairs of a plain letter and the same letter with that mark.
    private static readonly string[] Accents =
    [
        "\u0300aàeèiìoòuù", "\u0301aáeéiíoóuúyýcćnńsśzźαάεέηήιίοόυύωώ", "\u0302aâeêiîoôuû", "\u0303aãnñoõ", "\u0306aăgğий", "\u0307zż",
        "\u0308aäeëiïoöuüyÿеё", "\u030Aaåuů", "\u030Boőuű", "\u030Ccčdďeěnňrřsštťzž", "\u0327cçsş", "\u0328aąeę",
    ];

    private static readonly FrozenDictionary<(char Plain, char Mark), char> Composed = (
        from accent in Accents
        from pair in accent[1..].Chunk(2)
        select KeyValuePair.Create((pair[0], accent[0]), pair[1])).ToFrozenDictionary();

    private static readonly FrozenDictionary<char, char> Plain = Composed
        .Select(pair => KeyValuePair.Create(pair.Value, pair.Key.Plain))
        .Concat([new('ł', 'l'), new('ø', 'o'), new('ı', 'i'), new('ς', 'σ')])
        .ToFrozenDictionary();

    /// <summary>Without the spaces and invisible marks around it.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (text is [var first, ..] && IsPadding(first))
        {
            text = text[1..];
        }

        while (text is [.., var last] && IsPadding(last))
        {
            text = text[..^1];
        }

        return text;
    }

    /// <summary>The ASCII form of a full-width letter, a typographic minus or apostrophe, or a special space.</summary>
    public static char Narrow(char letter) => letter switch
    {
        < '\u0080' => letter,
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - '\uFF01' + '!'),
        '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
        '\u2019' => '\'',
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    };

    /// <summary>A copy with each letter made narrow, in a buffer that is at least as long.</summary>
    public static ReadOnlySpan<char> Narrow(ReadOnlySpan<char> text, Span<char> buffer)
    {
        for (var index = 0; index < text.Length; index++)
        {
            buffer[index] = Narrow(text[index]);
        }

        return buffer[..text.Length];
    }

    /// <summary>Only the letters and digits, in lower case and without accents.</summary>
    public static string Key(ReadOnlySpan<char> text)
    {
        var key = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            var lower = char.ToLowerInvariant(Narrow(letter));
            if (char.IsLetterOrDigit(lower))
            {
                key.Append(char.IsAscii(lower) ? lower : Plain.GetValueOrDefault(lower, lower));
            }
        }

        return key.ToString();
    }

    /// <summary>A name on one line, with narrow letters, and with each accent joined to its letter.</summary>
    public static string Tidy(string name)
    {
        var tidy = new StringBuilder(name.Length);
        foreach (var letter in name)
        {
            if (tidy.Length > 0 && !char.IsAscii(letter) && Composed.TryGetValue((char.ToLowerInvariant(tidy[^1]), letter), out var joined))
            {
                tidy[^1] = char.IsUpper(tidy[^1]) ? char.ToUpperInvariant(joined) : joined;
            }
            else
            {
                tidy.Append(char.IsControl(letter) ? ' ' : Narrow(letter));
            }
        }

        return tidy.ToString();
    }

    /// <summary>As much of a text as a message should quote.</summary>
    public static string Brief(ReadOnlySpan<char> text, int most = 60) => text.Length <= most ? text.ToString() : $"{text[..most]}...";

    private static bool IsPadding(char letter) =>
        letter <= ' ' || (letter > '~' && (char.IsWhiteSpace(letter) || letter is '\uFEFF' or (>= '\u200B' and <= '\u200F')));
}
