using CalGrid.Numerics.Models.HiddenMarkov.Kernel;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The path of one start, a pass of its kernel at a time.</summary>
internal interface ILaneSearch<in TKernel>
{
    /// <summary>The point to evaluate next.</summary>
    ReadOnlySpan<double> Point { get; }

    /// <summary>Null while the search goes on.</summary>
    EmStop? Stop { get; }

    /// <summary>Takes the kernel's evaluation of <see cref="Point"/>, and chooses the next.</summary>
    void Advance(TKernel kernel, int lane);
}

/// <summary>Runs searches to their ends on one kernel. A lane whose search stops takes the next.</summary>
internal static class LaneScheduler
{
    public static void Run<TKernel>(TKernel kernel, IEnumerable<ILaneSearch<TKernel>> searches, CancellationToken cancellation)
        where TKernel : IPointKernel
    {
        var waiting = new Queue<ILaneSearch<TKernel>>(searches);
        var running = new ILaneSearch<TKernel>?[kernel.Lanes];
        while (LoadLanes(kernel, running, waiting))
        {
            cancellation.ThrowIfCancellationRequested();
            kernel.Iterate();
            for (var lane = 0; lane < running.Length; lane++)
            {
                running[lane]?.Advance(kernel, lane);
            }
        }
    }

    private static bool LoadLanes<TKernel>(TKernel kernel, ILaneSearch<TKernel>?[] running, Queue<ILaneSearch<TKernel>> waiting)
        where TKernel : IPointKernel
    {
        var anyRunning = false;
        for (var lane = 0; lane < running.Length; lane++)
        {
            if (running[lane] is not { Stop: null })
            {
                running[lane] = waiting.TryDequeue(out var next) ? next : null;
            }

            if (running[lane] is { } search)
            {
                kernel.Load(lane, search.Point);
                anyRunning = true;
            }
        }

        return anyRunning;
    }
}
