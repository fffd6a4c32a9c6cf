using Orleans.Runtime;
using Orleans.Storage;

namespace CalGrid.Grains;

/// <summary>Repeats an idempotent call while silos or the store are out of reach.</summary>
/// <param name="onRetry">Told of each failed try, so that waiting is never silent.</param>
/// <param name="limit">How long to keep trying; without one, until cancelled.</param>
internal sealed class Patience(Action<Exception> onRetry, TimeSpan? limit = null)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    /// <summary>Whether an error comes from the cluster or the store, and not from the work itself.</summary>
    public static bool IsTransient(Exception error) =>
        error is TimeoutException or OrleansException or InconsistentStateException or Storage.StoreUnavailableException;

    public async Task<T> RunAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        var began = TimeProvider.System.GetTimestamp();
        for (var pause = FirstPause; ; pause = TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, LongestPause.Ticks)))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call().WaitAsync(cancellation);
            }
            catch (Exception error) when (MayRetry(error, TimeProvider.System.GetElapsedTime(began), cancellation))
            {
                onRetry(error);
                await Task.Delay(pause, cancellation);
            }
        }
    }

    public Task RunAsync(Func<Task> call, CancellationToken cancellation) => RunAsync(
        async () =>
        {
            await call();
            return true;
        },
        cancellation);

    // A call that was cancelled, but not by its caller, ran on a silo that was shutting down.
    private bool MayRetry(Exception error, TimeSpan waited, CancellationToken cancellation) =>
        (IsTransient(error) || (error is OperationCanceledException && !cancellation.IsCancellationRequested)) && !(waited > limit);
}
