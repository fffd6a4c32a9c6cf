using CalGrid.Numerics.Models.HiddenMarkov.Kernel;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>Runs searches to their ends on one kernel. A lane whose search stops takes the next.</summary>
internal static class LaneScheduler
{
    public static void Run(IEmKernel kernel, IEnumerable<EmSearch> searches, CancellationToken cancellation)
    {
        var waiting = new Queue<EmSearch>(searches);
        var running = new EmSearch?[kernel.Lanes];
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

    private static bool LoadLanes(IEmKernel kernel, EmSearch?[] running, Queue<EmSearch> waiting)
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
