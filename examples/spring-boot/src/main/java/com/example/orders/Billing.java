package com.example.orders;

import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.messaging.handler.annotation.SendTo;

/** Answers each new order with an invoice. It knows nothing of Warren. */
@SpringBootApplication
public class Billing {
  public static void main(String[] args) {
    SpringApplication.run(Billing.class, args);
  }

  @RabbitListener(queues = "billing")
  @SendTo("invoices")
  String bill(String order) {
    return "invoice for " + order;
  }
}
