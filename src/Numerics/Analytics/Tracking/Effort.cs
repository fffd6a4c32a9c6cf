using System.Diagnostics;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>An amount of search. Only a limit on seconds makes an answer depend on the machine.</summary>
/// <param name="Solves">Linear programmes.</param>
/// <param name="Cuts">Counted, and never limited.</param>
internal readonly record struct Effort(long Nodes, long Solves, double Seconds, long Cuts = 0)
{
    /// <summary>A count that is never reached, and can be added to.</summary>
    public const long Endless = long.MaxValue / 8;

    public bool IsSpent => Nodes <= 0 || Solves <= 0 || Seconds <= 0;

    public static Effort operator +(Effort left, Effort right) =>
        new(left.Nodes + right.Nodes, left.Solves + right.Solves, left.Seconds + right.Seconds, left.Cuts + right.Cuts);

    public static Effort operator -(Effort left, Effort right) =>
        new(left.Nodes - right.Nodes, left.Solves - right.Solves, left.Seconds - right.Seconds);

    /// <summary>One of some equal parts; the counts are rounded so that the parts add up.</summary>
    public Effort Share(int part, int parts) =>
        new((Nodes + parts - 1 - part) / parts, (Solves + parts - 1 - part) / parts, Seconds / parts);
}

/// <summary>Counts the effort of one shard against its allowance.</summary>
internal sealed class EffortMeter(Effort allowed, CancellationToken cancellation)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public long Nodes { get; set; }

    public long Solves { get; set; }

    public long Cuts { get; set; }

    public CancellationToken Cancellation => cancellation;

    public Effort Used => new(Nodes, Solves, _clock.Elapsed.TotalSeconds, Cuts);

    public Effort Left => allowed - Used;

    /// <summary>Whether no further programme may be solved. A node that has been begun may be finished.</summary>
    public bool IsSpent => (Left with { Nodes = 1 }).IsSpent;
}
