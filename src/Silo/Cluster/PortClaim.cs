using System.Net;
using System.Net.Sockets;
using CalGrid.Numerics;

namespace CalGrid.Silo.Cluster;

/// <summary>
/// A TCP port that no other silo can take. On Linux Orleans lets two silos listen on one port without an error,
/// so each also binds the UDP port of that number, which it never reads, as a lock.
/// </summary>
internal sealed class PortClaim(int port, Socket held) : IDisposable
{
    private const int PortsTried = 100;

    public int Port => port;

    /// <param name="asked">The port that the user named; without one, the first free port from <paramref name="standard"/>.</param>
    public static PortClaim Take(IPAddress address, int? asked, int standard, string flag) =>
        (asked is { } only ? [only] : Enumerable.Range(standard, PortsTried))
            .Select(candidate => TryTake(new IPEndPoint(address, candidate)))
            .FirstOrDefault(claim => claim is not null)
        ?? throw new InputException($"Port {asked ?? standard} of {address} is in use. Give another with {flag}.");

    public void Dispose() => held.Dispose();

    private static PortClaim? TryTake(IPEndPoint endPoint)
    {
        var held = new Socket(endPoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            held.Bind(endPoint);
            using var probe = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(endPoint);
            return new PortClaim(endPoint.Port, held);
        }
        catch (SocketException error)
        {
            held.Dispose();
            return error.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? null
                : throw new InputException($"Cannot listen on {endPoint}: {error.Message}.", error);
        }
    }
}
