using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Grids;

/// <summary>Follows a job on any grid.</summary>
internal static class GridWaiting
{
    private static readonly TimeSpan ShortestPoll = TimeSpan.FromMilliseconds(15);
    private static readonly TimeSpan LongestPoll = TimeSpan.FromMilliseconds(250);

    /// <summary>Waits until a job is no longer running, or until <paramref name="limit"/> has passed.</summary>
    public static async Task<JobInfo> WaitAsync(
        this IGrid grid,
        string job,
        Action<JobInfo>? report,
        CancellationToken cancellation,
        TimeSpan? limit = null)
    {
        var began = TimeProvider.System.GetTimestamp();
        while (true)
        {
            var info = await grid.GetJobAsync(job, cancellation);
            report?.Invoke(info);
            if (info.Status != JobStatus.Running || TimeProvider.System.GetElapsedTime(began) > limit)
            {
                return info;
            }

            // Polling adds at most about 1% to the wait, and costs a long job next to nothing.
            var pause = TimeProvider.System.GetElapsedTime(began).Ticks / 100;
            await Task.Delay(TimeSpan.FromTicks(Math.Clamp(pause, ShortestPoll.Ticks, LongestPoll.Ticks)), cancellation);
        }
    }
}
