using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Runtime;

namespace CalGrid.Silo.Workers;

/// <summary>Ties the dispatcher to its silo: it starts last, when grains can be called, and stops first, while they still can.</summary>
internal sealed class WorkerPool(IServiceProvider services, ILogger<Dispatcher> logger) : ILifecycleParticipant<ISiloLifecycle>, IDisposable
{
    private Dispatcher? _dispatcher;

    public void Participate(ISiloLifecycle lifecycle) => lifecycle.Subscribe<WorkerPool>(ServiceLifecycleStage.Last, StartAsync, StopAsync);

    public void Dispose() => _dispatcher?.Dispose();

    private Task StartAsync(CancellationToken cancellation)
    {
        _dispatcher = ActivatorUtilities.CreateInstance<Dispatcher>(services, logger);
        return Task.CompletedTask;
    }

    // A silo that is being killed gets a token that is already cancelled, and hands nothing back.
    private async Task StopAsync(CancellationToken cancellation)
    {
        if (_dispatcher is not null && !cancellation.IsCancellationRequested)
        {
            await Task.Run(_dispatcher.StopAsync, CancellationToken.None);
        }

        Dispose();
    }
}
