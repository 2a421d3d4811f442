package dev.warren.internal.store.raft;

import org.apache.ratis.conf.Parameters;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;

/** Makes Ratis use the cluster link. Public because Ratis creates it by its class name. */
public final class LinkRpcType implements RpcType {
  static Parameters parameters(RaftTransport transport) {
    Parameters parameters = new Parameters();
    parameters.put(LinkRpcType.class.getName(), transport, RaftTransport.class);
    return parameters;
  }

  @Override
  public String name() {
    return LinkRpcType.class.getName();
  }

  @Override
  public RpcFactory newFactory(Parameters parameters) {
    return parameters.getNonNull(name(), RaftTransport.class);
  }
}
