using CalGrid.Numerics;

namespace CalGrid.Client.Files.Sources;

/// <summary>Passes text on until a line is longer than the limit.</summary>
internal sealed class LineGuard(string file, TextReader inner) : TextReader
{
    // Far under the limit, so that only a line that crosses the edge of a read can break it.
    private const int MostRead = 1 << 16;

    private int _lineLength;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var text = buffer[..inner.Read(buffer[..Math.Min(buffer.Length, MostRead)])];
        var firstEnd = text.IndexOfAny('\r', '\n');
        if (_lineLength + (firstEnd < 0 ? text.Length : firstEnd) > Limits.MostLineLength)
        {
            throw new InputException($"{file} has a line of more than {Limits.MostLineLength} characters, which is the limit.");
        }

        _lineLength = firstEnd < 0 ? _lineLength + text.Length : text.Length - 1 - text.LastIndexOfAny('\r', '\n');
        return text.Length;
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
