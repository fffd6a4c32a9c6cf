using System.Collections.Concurrent;

namespace CalGrid.Silo.Workers;

/// <summary>
/// Dedicated threads for arithmetic. On the shared thread pool, long computations would delay grain calls and
/// membership probes until a healthy silo was voted dead.
/// </summary>
internal sealed class ComputeThreads : IDisposable
{
    private readonly BlockingCollection<Action> _work = [];

    public ComputeThreads(int count)
    {
        for (var index = 0; index < count; index++)
        {
            new Thread(Serve) { IsBackground = true, Name = $"compute-{index}" }.Start();
        }
    }

    public Task<T> RunAsync<T>(Func<T> compute)
    {
        var task = new Task<T>(compute, TaskCreationOptions.RunContinuationsAsynchronously);
        _work.Add(() => task.RunSynchronously(TaskScheduler.Default));
        return task;
    }

    /// <summary>Each thread ends when it has finished its present work.</summary>
    public void Dispose() => _work.CompleteAdding();

    private void Serve()
    {
        foreach (var work in _work.GetConsumingEnumerable())
        {
            work();
        }
    }
}
