using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>A span of whole days with both ends included; a null end is open.</summary>
internal readonly record struct DateWindow(DateOnly? From, DateOnly? To)
{
    public bool IsOpen => From is null && To is null;

    public bool Contains(DateTime time) => !(DateOnly.FromDateTime(time) < From || DateOnly.FromDateTime(time) > To);

    /// <summary>The positions of sorted times that lie inside: from Start up to, but without, End.</summary>
    public (int Start, int End) Locate(ReadOnlySpan<DateTime> times)
    {
        var start = 0;
        while (start < times.Length && DateOnly.FromDateTime(times[start]) < From)
        {
            start++;
        }

        var end = start;
        while (end < times.Length && Contains(times[end]))
        {
            end++;
        }

        return (start, end);
    }

    public override string ToString() =>
        $"from {(From is { } from ? Text.Of(from) : "the start")} to {(To is { } to ? Text.Of(to) : "the end")}";
}
