using CalGrid.Grains;
using CalGrid.Grains.Storage;
using CalGrid.Silo.Cluster;
using CalGrid.Silo.Settings;

namespace CalGrid.Client.Grids;

/// <summary>A cluster, joined as an Orleans client when something first has to be read or run.</summary>
internal sealed class ClusterLink : ISiloLink
{
    private readonly Lazy<Task<ClusterClient>> _client;

    public ClusterLink(HostSettings settings, Patience patience, CancellationToken cancellation)
    {
        _client = new(() => ClusterClient.ConnectAsync(settings, cancellation));
        Store = new PatientStore(new RemoteStore(this), patience, cancellation);
    }

    public bool OutlivesProcess => true;

    public bool HasSilo => true;

    public bool IsHeldByAnother => false;

    public IRecordStore Store { get; }

    public async Task<IGrainFactory> GetGrainsAsync(CancellationToken cancellation) => (await _client.Value.WaitAsync(cancellation)).Grains;

    public async ValueTask DisposeAsync()
    {
        if (_client is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await _client.Value).DisposeAsync();
        }
    }

    private sealed class RemoteStore(ClusterLink link) : IRecordStore
    {
        public async Task<byte[]?> ReadAsync(string group, string key) => await (await GrainAsync()).ReadAsync(group, key);

        public async Task<string[]> ReadKeysAsync(string group) => await (await GrainAsync()).ReadKeysAsync(group);

        public async Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) => await (await GrainAsync()).ReadGroupAsync(group);

        public async Task WriteAsync(params RecordChange[] changes) => await (await GrainAsync()).WriteAsync(changes);

        public async Task<bool> TryWriteAsync(RecordChange change, byte[]? expected) =>
            await (await GrainAsync()).TryWriteAsync(change, expected);

        private async Task<IStoreGrain> GrainAsync() => (await link.GetGrainsAsync(CancellationToken.None)).GetGrain<IStoreGrain>(0);
    }
}
