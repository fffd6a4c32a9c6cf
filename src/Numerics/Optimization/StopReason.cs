namespace CalGrid.Numerics.Optimization;

/// <summary>Why an iteration ended. Only <see cref="Converged"/> means that an optimum was found.</summary>
internal enum StopReason
{
    /// <summary>No step inside the bounds promises a gain above the tolerance.</summary>
    Converged,

    /// <summary>The iterations allowed ran out.</summary>
    IterationCap,

    /// <summary>The slope promises a gain, but no step gives one, as at a kink or at the edge of the domain.</summary>
    Stalled,

    /// <summary>The objective is not a finite number at the starting point.</summary>
    NotFinite,
}
