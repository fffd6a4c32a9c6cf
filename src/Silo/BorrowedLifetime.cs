using Microsoft.Extensions.Hosting;

namespace CalGrid.Silo;

/// <summary>For a host inside someone else's program: Ctrl-C and SIGTERM stay that program's business.</summary>
internal sealed class BorrowedLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
