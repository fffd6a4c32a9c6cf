using System.Text;
using CalGrid.Client.Files.Parsing;

namespace CalGrid.Client.Files.Sources;

/// <summary>Tells the encoding of a text from its first bytes.</summary>
internal static class Encodings
{
    private const int HeadingBytes = 4096;

    // Western, Central European, Cyrillic, Greek, Turkish, Chinese, Japanese, Mac Roman and DOS, in the order that settles a tie.
    private static readonly int[] CodePages = [1252, 1250, 1251, 1253, 1254, 936, 932, 10000, 850];

    // UTF-32's mark begins with that of UTF-16, so it is tried first.
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode];

    static Encodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Western => Encoding.GetEncoding(CodePages[0]);

    /// <summary>Null for an unknown name.</summary>
    public static Encoding? Find(string name)
    {
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page)
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The encoding, and whether it is a guess: no code page can be told from another for certain.</summary>
    public static (Encoding Encoding, bool IsGuess) Detect(ReadOnlyMemory<byte> head)
    {
        if ((Marked.FirstOrDefault(encoding => head.Span.StartsWith(encoding.Preamble)) ?? Unmarked16(head.Span)) is { } unicode)
        {
            return (unicode, false);
        }

        // Letters of a code page seldom happen to form valid UTF-8, so a text that is mostly valid has only stray bytes.
        var (valid, invalid) = (0, 0);
        foreach (var letter in Encoding.UTF8.GetString(head.Span).TrimEnd('\uFFFD'))
        {
            (valid, invalid) = letter == '\uFFFD' ? (valid, invalid + 1) : (valid + (char.IsAscii(letter) ? 0 : 1), invalid);
        }

        if (invalid <= valid / 2)
        {
            return (Encoding.UTF8, false);
        }

        var top = head[..Math.Min(head.Length, HeadingBytes)];
        return (CodePages.Select(Encoding.GetEncoding).MaxBy(page => KnownHeadings(page.GetString(top.Span)))!, true);
    }

    // Digits and separators have one zero byte in UTF-16.
    private static Encoding? Unmarked16(ReadOnlySpan<byte> head)
    {
        Span<int> zeros = [0, 0];
        for (var index = 0; index < head.Length; index++)
        {
            zeros[index % 2] += head[index] == 0 ? 1 : 0;
        }

        return Math.Abs(zeros[0] - zeros[1]) <= head.Length / 4 ? null : zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static int KnownHeadings(string text) => text.Split(['\r', '\n', '\t', ';', ',', '|'])
        .Count(cell => !cell.Contains('?') && cell.All(IsOfAWord) && Vocabulary.RoleOf(cell) is not null);

    private static bool IsOfAWord(char letter) => char.IsAscii(letter) || char.IsLetter(letter);
}
