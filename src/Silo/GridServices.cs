using CalGrid.Grains;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Grains.Telemetry;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Workers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Configuration;
using Orleans.Runtime;
using Orleans.Runtime.Hosting;

namespace CalGrid.Silo;

/// <summary>What every silo has, embedded or clustered. The host adds its <see cref="IRecordStore"/> and its membership.</summary>
internal static class GridServices
{
    public static ISiloBuilder AddGrid(this ISiloBuilder silo, GridOptions options)
    {
        var services = silo.Services;
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton(RequestFormat.Standard);
        services.AddSingleton(options);
        services.AddSingleton<JobRecords>();
        services.AddSingleton<GridInstruments>();
        services.AddGrainStorage(
            Orleans.Providers.ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME,
            (provider, _) => new RecordGrainStorage(provider.GetRequiredService<IRecordStore>()));
        services.AddSingleton<WorkerPool>();
        services.AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(provider => provider.GetRequiredService<WorkerPool>());

        // Loading a grain's state is cheap, and a batch of thousands of instruments should not keep them all in memory.
        return silo.Configure<GrainCollectionOptions>(collection => collection.CollectionQuantum = TimeSpan.FromSeconds(10));
    }
}
